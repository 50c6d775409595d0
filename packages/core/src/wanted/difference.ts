import {
  haveSameRules,
  isDeclaredOpen,
  type Model,
  type ModelUse,
  type RuleSet,
  type Variable,
} from '@overmodel/model';
import { toJson, type Data } from '@overmodel/render';
import { byCodePoint, type Notice, type Problem } from '@overmodel/text';
import type { Mask } from '../masking/mask';
import type { Side } from '../masking/masked-diff';
import { findingsOfChecks } from '../project/checks';
import { leafVariables } from '../project/values/leaves';
import { readVariable } from '../project/values/read-values';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';
import { sideOf, type Renderer, type Target } from './target';
import { noticesOf, renderOutput } from './wanted';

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
  readonly rules: RuleSet;
}

interface Snapshot {
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
  readonly values: ReadonlyMap<string, Data>;
  /** By the app's name or the position of its config dir, which may have moved, and the path; none for a template that does not render. */
  readonly targets: ReadonlyMap<string, RenderedTarget | undefined>;
}

interface RenderedTarget {
  readonly target: Target;
  readonly renderer: Renderer;
}

/** With `byPlace`, a target in another target dir is another target. */
function snapshot({ workspace, configs }: Viewpoint, model: Model, byPlace: boolean): Snapshot {
  const problems = [...model.problems];
  const notices: Notice[] = [];
  const targets = new Map<string, RenderedTarget | undefined>();
  for (const [position, config] of configs.entries()) {
    const renderer = renderOutput(workspace, config, model);
    const { wanted } = renderer;
    problems.push(...wanted.problems);
    notices.push(...noticesOf(wanted));
    const { declared, prefix = '' } = config.app;
    const keyOf = (path: string): string => `${declared?.name ?? position}\0${byPlace ? prefix : ''}${path}`;
    for (const path of wanted.failed) targets.set(keyOf(path), undefined);
    for (const target of wanted.targets) targets.set(keyOf(target.path), { target, renderer });
  }
  // A repository may hold only a model.
  if (!configs.length) problems.push(...findingsOfChecks(workspace, model).problems);
  const values = new Map<string, Data>();
  for (const { name } of leafVariables(model)) {
    const data = readVariable(model, name);
    if (data.kind !== 'failed') values.set(name, data);
  }
  return { problems, notices, values, targets };
}

/** What differs between two viewpoints. A name that is secret under any rules of either is masked in both. */
export function differenceBetween(
  from: Viewpoint,
  to: Viewpoint,
  use: ModelUse,
): { before: Snapshot; after: Snapshot; difference: Difference } {
  const tests = [from, to].map(({ workspace }) => workspace.secretAnywhere());
  const alsoSecret = (variable: Variable): boolean => {
    const { name, winner } = variable;
    const isOpenIn = (model: Model): boolean => isDeclaredOpen(model, model.variables.get(name) ?? variable);
    return tests.some((secrets) => secrets.hasName(name, winner)) && !(isOpenIn(oldModel) && isOpenIn(newModel));
  };
  const oldModel: Model = from.workspace.modelFor(from.rules, { ...use, alsoSecret });
  const newModel: Model = to.workspace.modelFor(to.rules, { ...use, alsoSecret });
  // Two sets of rules may each have a target dir of their own. Under one set, a target dir that differs has moved.
  const byPlace = haveSameRules(from.rules, to.rules);
  const [before, after] = [snapshot(from, oldModel, byPlace), snapshot(to, newModel, byPlace)];
  const mask = to.workspace.maskFor(oldModel, newModel);
  return {
    before,
    after,
    difference: { variables: changedVariables(before, after, mask), targets: changedTargets(before, after, to, mask) },
  };
}

function changedVariables(before: Snapshot, after: Snapshot, mask: Mask): VariableChange[] {
  const fingerprint = (data: Data | undefined): string | undefined =>
    data && (data.kind === 'scalar' ? `=${data.text}` : toJson(data));
  return [...new Set([...before.values.keys(), ...after.values.keys()])].sort(byCodePoint).flatMap((name) => {
    const [old, now] = [before.values.get(name), after.values.get(name)];
    if (fingerprint(old) === fingerprint(now)) return [];
    return { name, from: old && mask.value(old), to: now && mask.value(now) };
  });
}

function kindOfChange(old: RenderedTarget | undefined, now: RenderedTarget | undefined): TargetChange['change'] {
  if (!old) return 'added';
  return now ? 'changed' : 'removed';
}

const accessOf = ({ template: { settings } }: Target): string =>
  JSON.stringify([settings.mode, settings.owner, settings.group]);

function blockNameIn({ parts }: Target): string | undefined {
  const owned = parts?.[0]?.owned;
  return owned?.kind === 'block' ? owned.name : undefined;
}

/** What changes about a target whose template renders as before. */
function changeBesideContent(old: Target, now: Target): string | undefined {
  if (blockNameIn(old) !== blockNameIn(now)) return "its block's markers change";
  return accessOf(old) === accessOf(now) ? undefined : 'its mode, owner or group changes';
}

function changedTargets(before: Snapshot, after: Snapshot, { configs }: Viewpoint, mask: Mask): TargetChange[] {
  const side = (one: RenderedTarget | undefined): Side | undefined => one && sideOf(one.renderer, one.target);
  return [...new Set([...before.targets.keys(), ...after.targets.keys()])].flatMap((key): TargetChange | [] => {
    const [old, now] = [before.targets.get(key), after.targets.get(key)];
    const either = now ?? old;
    // A template that no longer renders is a problem, not a removed file.
    if (!either || (!now && after.targets.has(key))) return [];
    const sameContent = old?.target.hash === now?.target.hash;
    const beside = old && now && changeBesideContent(old.target, now.target);
    if (sameContent && !beside) return [];
    const path = either.target.shown;
    return {
      configDir: ((!either.renderer.config.app.declared && configs[parseInt(key, 10)]) || either.renderer.config).app
        .configDir,
      path,
      change: kindOfChange(old, now),
      diff: sameContent ? `${path}: ${beside}\n` : mask.diff(path, side(old), side(now)),
    };
  });
}
