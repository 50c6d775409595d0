import { leafVariables, type ConfigDir, type Workspace } from '@overmodel/core';
import {
  givesRule,
  METADATA_KEYS,
  placeOfSetting,
  readerOf,
  type Layer,
  type Model,
  type Setting,
  type Variable,
} from '@overmodel/model';
import { compile, mayHoldTags, namesIn } from '@overmodel/render';
import {
  describePlace,
  getOrAdd,
  isNonEmpty,
  nearest,
  plural,
  someOf,
  warning,
  type NonEmpty,
  type Problem,
} from '@overmodel/text';

const MOST_TYPO_SEARCHES = 300;

/** Layers of as many rules, under names whose order nothing declares, that disagree on a value. */
export function tiesIn(model: Model, { project }: Workspace): Problem[] {
  if (model.rules.length < 2) return [];
  const hasOwnUndeclared = (one: Setting, other: Setting): boolean =>
    one.layer.rules.some(
      ({ name }) => !givesRule(other.layer.rules, name) && !project.declared.some((rule) => rule.name === name),
    );
  return [...model.variables.values()].flatMap(({ name, winner, settings }) => {
    const rival = settings.findLast((setting) => {
      const { layer, node } = setting;
      if (!winner || node.kind === 'map' || layer.rules.length !== winner.layer.rules.length) return false;
      const same = node.kind === 'scalar' && winner.node.kind === 'scalar' && node.text === winner.node.text;
      return !same && hasOwnUndeclared(setting, winner) && hasOwnUndeclared(winner, setting);
    });
    if (!rival || !winner) return [];
    const message = `${name} is also set at ${describePlace(placeOfSetting(rival))}, and only the order of --rule flags settles which wins`;
    return warning('rule-tie', message, {
      ...placeOfSetting(winner),
      variable: name,
      hint: 'List the rules in overmodel.yaml, weakest first.',
    });
  });
}

/** Unknown metadata keys are allowed, but `secert` is not what anyone meant. */
export function misspeltMetadata(model: Model): Problem[] {
  return model.annotations.flatMap((annotation) => {
    const near =
      readerOf(METADATA_KEYS, annotation.key) || annotation.key.length < 5
        ? undefined
        : nearest(annotation.key, Object.keys(METADATA_KEYS));
    return near
      ? warning(
          'possible-typo',
          `The metadata key ${annotation.key} of ${annotation.name} means nothing to overmodel`,
          { ...placeOfSetting(annotation), hint: `Did you mean ${near}?` },
        )
      : [];
  });
}

/** Gathers, over all rule combinations, which variables exist and which are used. */
export interface Usage {
  /** Call it after the templates are rendered, and before anything else is looked up. */
  add(model: Model): void;
  problems(): Problem[];
}

export function trackUsage(configs: readonly ConfigDir[]): Usage {
  /** In how many combinations each name is declared, and by which layers. */
  const presence = new Map<string, { count: number; readonly layers: Set<Layer> }>();
  let total = 0;
  const declared = new Map<string, Setting>();
  const inBase = new Set<string>();
  const used = new Set<string>();
  const mentioned = new Set(
    configs.flatMap(({ templates }) =>
      templates.flatMap(({ content }) => (content ? namesIn(content.template).map(({ name }) => name) : [])),
    ),
  );

  function isUsed(name: string): boolean {
    return used.has(name) || mentioned.has(name);
  }

  /** A branch that no combination takes still uses what its variables refer to. */
  function noteReferences({ name, winner }: Variable): void {
    if (winner?.node.kind !== 'scalar' || !isUsed(name) || !mayHoldTags(winner.node.text)) return;
    for (const reference of namesIn(compile('', winner.node.text))) mentioned.add(reference.name);
  }

  return {
    add(model) {
      for (const { name } of model.resolved.keys()) used.add(name);
      if (model.rules.length) total++;
      for (const variable of leafVariables(model)) {
        const own = variable.settings[0]?.layer;
        const seen = own?.rules.length
          ? getOrAdd(presence, variable.name, () => ({ count: 0, layers: new Set<Layer>() }))
          : undefined;
        if (own && seen) Object.assign(seen, { count: seen.count + 1 }).layers.add(own);
        const [first] = variable.settings;
        if (first && !declared.has(variable.name)) declared.set(variable.name, first);
        if (first && !first.layer.rules.length) inBase.add(variable.name);
        noteReferences(variable);
      }
    },
    problems() {
      const typos: Problem[] = [];
      const unused = new Map<string, Setting[]>();
      const established = [...declared.keys()].filter((name) => inBase.has(name) || isUsed(name));
      let searches = 0;
      for (const [name, setting] of declared) {
        if (isUsed(name)) continue;
        // Nobody makes one typo in every environment.
        const { count = 0, layers = new Set() } = presence.get(name) ?? {};
        const isEverywhere = layers.size > 2 || (layers.size > 1 && count * 2 > total);
        const near =
          !inBase.has(name) && !isEverywhere && !setting.byEach && searches++ < MOST_TYPO_SEARCHES
            ? nearest(name, established)
            : undefined;
        const { file } = setting.layer;
        if (near)
          typos.push(
            warning('possible-typo', `${name} overrides nothing`, {
              ...placeOfSetting(setting),
              variable: name,
              hint: `Did you mean ${near}?`,
            }),
          );
        else getOrAdd(unused, file, () => []).push(setting);
      }
      return configs.length
        ? [
            ...typos,
            ...[...unused.values()].flatMap((settings) => (isNonEmpty(settings) ? unusedInFile(settings) : [])),
          ]
        : typos;
    },
  };
}

function unusedInFile(settings: NonEmpty<Setting>): Problem {
  const hint = "Remove what is obsolete. If other applications use them, give each one's --config-dir.";
  const names = someOf(
    settings.map(({ name }) => name),
    20,
  );
  return warning('unused-variable', `No template uses ${plural(settings.length, 'variable')} of this file: ${names}`, {
    ...placeOfSetting(settings[0]),
    hint,
  });
}
