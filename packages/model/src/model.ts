import {
  dottedName,
  error,
  isError,
  isTrue,
  isValue,
  manageable,
  problemsOf,
  readWhole,
  warning,
  type Absent,
  type Failed,
  type Place,
  type Problem,
} from '@overmodel/render';
import { absenceDescriber } from './absence';
import type { Catalog } from './catalog';
import type { Layer, Rule } from './layers/find';
import { selectLayers } from './layers/precedence';
import type { RuleDeclaration } from './layers/rules';
import type { Sources } from './sources';
import { merge, type Merged } from './variables/merge';
import type { StandIns } from './variables/own-value';
import { createResolver, type Resolver } from './variables/resolve';
import { placeOfSetting } from './variables/settings';

export interface ModelOptions {
  readonly sources: Sources;
  readonly declared: readonly RuleDeclaration[];
  /** Layers that beat the model dirs, weakest first. */
  readonly extraLayers?: readonly Layer[];
  readonly standIns?: StandIns;
  readonly alsoSecret?: (name: string) => boolean;
}

/** The variables under one set of rules. */
export interface Model extends Merged, Resolver {
  readonly rules: readonly Rule[];
  /** The layers that were merged, weakest first. */
  readonly layers: readonly Layer[];
  readonly sources: Sources;
  /** What is wrong with those layers. A problem with a value shows when it is looked up. */
  readonly problems: readonly Problem[];
  /** Some layer could not be read whole, so what is secret is not known for sure. */
  readonly incomplete: boolean;
}

export function buildModel(catalog: Catalog, rules: readonly Rule[], options: ModelOptions): Model {
  const layers = [...selectLayers(catalog.layers, rules, options.declared), ...(options.extraLayers ?? [])];
  const parsed = layers.map((layer) => catalog.read(layer));
  const problems = parsed.flatMap((layer) => layer.problems);
  const merged = merge(
    parsed.flatMap((layer) => layer.documents),
    problems,
  );
  const describe = absenceDescriber(catalog, merged, rules);
  const broken = parsed.filter((layer) => !layer.documents.length && layer.problems.some(isError));
  const unreadDirs = catalog.problems.filter(isError);

  const incomplete = unreadDirs.length > 0 || problems.some(isError);

  /** A variable that a broken file probably holds is not reported as missing on top of that. */
  function absent(kind: Absent['kind'], name: string): Absent | Failed {
    const words = broken.length ? name.split('.').filter((word) => !/^\d+$/.test(word)) : [];
    const cause =
      broken.find(({ brokenText }) => words.every((word) => brokenText?.includes(word) ?? true))?.problems ??
      unreadDirs;
    return cause.length && !name.startsWith('@')
      ? { kind: 'failed', problems: cause }
      : { kind, name, describe: () => describe(kind, name) };
  }

  return {
    ...merged,
    ...createResolver(merged, { ...options, rules, absent, incomplete }),
    rules,
    layers,
    problems: manageable(problems),
    incomplete,
    sources: options.sources,
  };
}

/** Resolves the variables that must have a value even if nothing uses them. */
export function checkRequired(model: Model): Problem[] {
  const problems: Problem[] = [];
  for (const [name, { required, requiredWhen }] of model.metadata) {
    if ((!required && !requiredWhen) || !model.variables.has(name)) continue;
    const place = (): Place =>
      placeOfSetting(
        model.annotations.findLast((one) => one.name === name && one.key === (required ? 'required' : 'requiredWhen'))!,
      );
    if (!required) {
      const condition = model.lookup(dottedName(requiredWhen!));
      if (condition.kind === 'failed') problems.push(...condition.problems);
      if (condition.kind === 'missing') {
        const { message, hint } = condition.describe();
        problems.push(
          warning('undefined-variable', `${message}, so ${name} is not required`, {
            ...place(),
            hint,
            variable: condition.name,
          }),
        );
      }
      if (!isTrue(condition)) continue;
    }
    const found = model.lookup(name);
    const whole = isValue(found) ? readWhole(found, (member) => member.kind === 'unset') : found;
    if (whole.kind === 'failed') problems.push(...problemsOf(whole));
    if (whole.kind !== 'unset' && whole.kind !== 'missing') continue;
    const { message, hint } = whole.describe();
    problems.push(
      error('required', `${message}, but is required${required ? '' : ` when ${requiredWhen} is true`}`, {
        ...place(),
        hint,
        variable: name,
      }),
    );
  }
  return manageable(problems);
}

/** The secrets that are known without running or decrypting anything more: overridden ones too. */
export function knownSecrets(model: Model): Set<string> {
  const secrets = new Set<string>();
  for (const found of model.resolved.values()) {
    const scalars =
      found.kind === 'list' && !model.variables.get(found.name)?.members
        ? found.items.map((item) => item.read())
        : [found];
    for (const one of scalars) if (one.kind === 'scalar' && one.secret) secrets.add(one.text);
  }
  for (const variable of model.variables.values()) {
    if (!variable.settings.length || !model.isSecret(variable)) continue;
    for (const { node } of variable.settings) if (node.kind === 'scalar') secrets.add(node.text);
    const env = model.metadata.get(variable.name)?.env;
    if (env) secrets.add(model.sources.env[env] ?? '');
  }
  return secrets;
}
