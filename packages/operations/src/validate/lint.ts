import type { Workspace } from '@overmodel/core';
import {
  type Findings,
  givesRule,
  knownRules,
  METADATA_KEYS,
  type Model,
  NEWEST_KEYS,
  placeOfSetting,
  readerOf,
  type Setting,
} from '@overmodel/model';
import { describePlace, nearest, notice, type Notice, type Problem, warning } from '@overmodel/text';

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
      if (layer.entry?.rank !== winner.layer.entry?.rank) return false;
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

/** Unknown metadata keys are allowed, but `secert` is not what anyone meant. A note may be older than the key that it is like. */
export function misspeltMetadata(model: Model, { project }: Workspace): Findings {
  const findings: Findings = { problems: [], notices: [] };
  const keys = Object.keys(METADATA_KEYS);
  for (const annotation of model.annotations) {
    const { key, name } = annotation;
    const near = readerOf(METADATA_KEYS, key) || key.length < 5 ? undefined : nearest(key, keys);
    if (!near || annotation.layer.entry?.isReadOnly) continue;
    const message = `The metadata key ${key} of ${name || 'this file'} means nothing to overmodel`;
    const extras = { ...placeOfSetting(annotation), hint: `Did you mean ${near}?` };
    const mayBeNote = NEWEST_KEYS.some((one) => one === near) && !project.apps[0].hasRequires;
    if (mayBeNote) findings.notices.push(notice('similar-name', message, extras));
    else findings.problems.push(warning('possible-typo', message, extras));
  }
  return findings;
}

/** `rules.environment != "prod"` always holds where the value is production. A shared model may speak of other projects' values. */
export function misspeltRuleValues(workspace: Workspace): Notice[] {
  const { catalog, project } = workspace;
  if (!workspace.union().annotations.some(({ key }) => key === 'checks' || key === 'when')) return [];
  const known = knownRules(catalog.layers, project.declared);
  return workspace.layerUses().uses.flatMap((use) => {
    const { root, keys: [rule = ''] = [], comparedWith = [] } = use.inExpression?.path ?? {};
    const values = root === 'rules' && !use.layer.entry?.isShared ? [...(known.get(rule) ?? [])] : [];
    return comparedWith.flatMap((text) => {
      const near = nearest(text, values) ?? values.find((value) => value.startsWith(text) || text.startsWith(value));
      if (!text || !near || values.includes(text)) return [];
      const place = { file: use.file, line: use.locate().line };
      return notice('similar-name', `This expression asks for ${rule}=${text}, which no layer and no rule has`, {
        ...place,
        hint: `Did you mean ${near}? If not, list it among the \`values\` of ${rule}.`,
      });
    });
  });
}
