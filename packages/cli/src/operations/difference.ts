import { byCodePoint, isMarkedSecret, type Model, type Rule } from '@overmodel/model';
import { toJson, type Data, type Problem } from '@overmodel/render';
import { sideOf } from '../plan/describe';
import { wantedFrom } from '../plan/wanted';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';
import type { Target } from '../templates/targets';
import { leafVariables } from './leaves';
import { readVariable } from './read-values';

export interface VariableChange {
  readonly name: string;
  /** None where it has no value. Secrets are masked. */
  readonly from?: string;
  readonly to?: string;
}

export interface TargetChange {
  readonly configDir: string;
  readonly path: string;
  readonly change: 'added' | 'removed' | 'changed';
  readonly diff: string;
}

export interface Difference {
  readonly variables: readonly VariableChange[];
  readonly targets: readonly TargetChange[];
}

export interface Viewpoint {
  readonly workspace: Workspace;
  readonly configs: readonly ConfigDir[];
  readonly rules: readonly Rule[];
}

export interface Snapshot {
  readonly model: Model;
  readonly problems: readonly Problem[];
  readonly values: ReadonlyMap<string, Data>;
  /** By the position of the config dir, which may have moved, and the path; none for a template that does not render. */
  readonly targets: ReadonlyMap<string, Target | undefined>;
}

function snapshot({ workspace, configs }: Viewpoint, model: Model): Snapshot {
  const problems = [...model.problems];
  const targets = new Map<string, Target | undefined>();
  for (const [position, config] of configs.entries()) {
    const wanted = wantedFrom(workspace, model, config);
    problems.push(...wanted.problems);
    for (const path of wanted.failed) targets.set(`${position}\0${path}`, undefined);
    for (const target of wanted.targets) targets.set(`${position}\0${target.path}`, target);
  }
  const values = new Map<string, Data>();
  for (const { name } of leafVariables(model)) {
    const data = readVariable(model, name);
    if (data.kind !== 'failed') values.set(name, data);
  }
  return { model, problems, values, targets };
}

/** What differs between two viewpoints. A name that is secret from either is masked in both. */
export function differenceBetween(
  from: Viewpoint,
  to: Viewpoint,
  fakeSecrets = false,
): { before: Snapshot; after: Snapshot; difference: Difference } {
  const models: Model[] = [];
  const alsoSecret = (name: string): boolean =>
    models.some((model) => model.variables.has(name) && isMarkedSecret(model, model.variables.get(name)!));
  for (const { workspace, rules } of [from, to])
    models.push(workspace.modelFor(rules, { standIns: fakeSecrets ? 'secrets' : 'unreadable', alsoSecret }));
  const [before, after] = [snapshot(from, models[0]!), snapshot(to, models[1]!)];
  const mask = to.workspace.maskFor(...models);
  const fingerprint = (data: Data | undefined): string | undefined =>
    data && (data.kind === 'scalar' ? `=${data.text}` : toJson(data));
  const union = (a: Iterable<string>, b: Iterable<string>): string[] => [...new Set([...a, ...b])];

  const variables = union(before.values.keys(), after.values.keys()).flatMap((name) => {
    const [old, now] = [before.values.get(name), after.values.get(name)];
    return fingerprint(old) === fingerprint(now)
      ? []
      : { name, from: old && mask.value(old), to: now && mask.value(now) };
  });
  const targets = union(before.targets.keys(), after.targets.keys()).flatMap((key): TargetChange | [] => {
    const [old, now] = [before.targets.get(key), after.targets.get(key)];
    const shown = (now ?? old)?.shown;
    // A template that no longer renders is a problem, not a removed file.
    if (shown === undefined || (!now && after.targets.has(key))) return [];
    const access = (target: Target): string =>
      JSON.stringify([target.template.settings.mode, target.template.settings.owner, target.template.settings.group]);
    if (old && now && old.hash === now.hash && access(old) === access(now)) return [];
    const diff =
      old?.hash === now?.hash
        ? `${shown}: its mode, owner or group changes\n`
        : mask.diff(shown, sideOf(old), sideOf(now));
    return {
      configDir: to.configs[parseInt(key, 10)]!.dir,
      path: shown,
      change: !old ? 'added' : now ? 'changed' : 'removed',
      diff,
    };
  });
  return { before, after, difference: { variables: variables.sort((a, b) => byCodePoint(a.name, b.name)), targets } };
}
