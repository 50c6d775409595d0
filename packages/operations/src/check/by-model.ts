import {
  claimsOf,
  diffOf,
  driftProblem,
  gitNoticesOf,
  hasAccess,
  hashOf,
  isAppliedHere,
  isChanged,
  noticesOf,
  observe,
  openConfigDir,
  OwnedMap,
  planAll,
  raisesGitNotices,
  readRecord,
  renderOutput,
  renderTarget,
  wholeFile,
  withoutPrefix,
  worthTelling,
  type ChosenOutput,
  type ConfigDir,
  type Recalled,
  type Rendering,
  type Step,
  type Target,
  type TargetRecord,
  type Workspace,
} from '@overmodel/core';
import { namesSecret, type Model, type RuleSet } from '@overmodel/model';
import { isError, isNonEmpty, once, type NonEmpty, type Problem } from '@overmodel/text';
import { byNote } from './by-note';
import { noVerdicts, type Checked, type Checkout, type Verdicts } from './checkout';
import { asOfToday, recordedGroups, withRecordedRules, type RuleGroup } from './rule-groups';

export interface ModelVerdicts extends Verdicts {
  /** Set if all that is wrong with the model is that part of it is not at hand here. */
  readonly outOfReach: Problem | undefined;
  /** All that it lacks is the key to some values. So the targets that need none were rendered as they should be. */
  readonly lacksOnlyKeys?: boolean;
}

const NOT_AT_HAND = [
  'missing-model-dir',
  'missing-config-dir',
  'not-checked-out',
  'no-key',
  'command-not-allowed',
  'unreadable-source',
];

function isOutOfReach({ code, variable: name }: Problem, model: Model): boolean {
  if (!name || !['no-value', 'undefined-variable', 'required'].includes(code)) return NOT_AT_HAND.includes(code);
  const variable = model.variables.get(name);
  return variable ? model.isSecret(variable) || model.metadata.get(name)?.env !== undefined : namesSecret(name);
}

/** Any target may depend on a layer that cannot be read or evaluated, or on a variable that the apply had in its environment. */
function isWhole(model: Model | undefined): boolean {
  if (!model || model.problems.some(isError)) return false;
  const isUnread = (name: string): boolean => model.lookup(name).kind === 'failed';
  const readsEnvironment = [...model.resolved.keys()].some(({ name }) => model.metadata.get(name)?.env !== undefined);
  return !readsEnvironment && !model.conditional.some(({ names }) => names.some(isUnread));
}

function withReach(verdicts: Verdicts, model: Model | undefined): ModelVerdicts {
  const errors = verdicts.problems.filter((problem) => isError(problem) && problem.code !== 'drift');
  const unreachable = errors.every(
    (problem) => problem.code === 'missing-rule' || (model && isOutOfReach(problem, model)),
  );
  const lacksOnlyKeys = errors.length > 0 && errors.every(({ code }) => code === 'no-key') && isWhole(model);
  return { ...verdicts, outOfReach: unreachable ? errors[0] : undefined, lacksOnlyKeys };
}

/** A target that is not expected in the checkout needs no key and no value. With a tag in its name, it is known only once rendered. */
function renderExpected(
  workspace: Workspace,
  config: ConfigDir,
  model: Model,
  { exempt }: Checkout,
  siblings?: ChosenOutput['siblings'],
): Rendering {
  const rendering = renderOutput(workspace, config, model, siblings);
  const { failed } = rendering.wanted;
  const skipped = failed.length ? exempt(failed) : undefined;
  if (!skipped?.size) return rendering;
  return renderOutput(workspace, config, model, siblings, (renderer, instance, name, problems) =>
    skipped.has(name.path) ? undefined : renderTarget(renderer, instance, name, problems),
  );
}

/** What is certain although some of the model is out of reach. */
export function staleAnyway({ lacksOnlyKeys, targets, ruleSets }: ModelVerdicts): Verdicts {
  const stale = lacksOnlyKeys ? [...targets].filter(([, { state }]) => state === 'stale') : [];
  return stale.length ? { ...noVerdicts(), targets: new OwnedMap(stale), ruleSets } : noVerdicts();
}

/** Under the rules of the run. */
function underOwnRules(
  workspace: Workspace,
  checkout: Checkout,
  config: ConfigDir,
  output: ChosenOutput,
): ModelVerdicts {
  if (workspace.unusable) return withReach(noVerdicts(...workspace.problems), undefined);
  const problems = [...workspace.problems, ...worthTelling(workspace, output.problems)];
  if (output.problems.some(isError)) return withReach(noVerdicts(...problems), undefined);
  const model = workspace.modelFor(output.rules);
  const verdicts = judge(renderExpected(workspace, config, model, checkout, output.siblings), checkout, () => true);
  verdicts.problems.unshift(...problems, ...model.problems);
  return withReach(verdicts, model);
}

/** Under the rules of the latest group. It takes every target that no other group has. */
function underLatestRules(
  rendering: Rendering,
  checkout: Checkout,
  [latest, ...earlier]: NonEmpty<RuleGroup>,
): Verdicts {
  return judge(rendering, checkout, (path) => latest.paths.has(path) || !earlier.some(({ paths }) => paths.has(path)));
}

function underEarlierRules(rendering: Rendering, checkout: Checkout, { paths }: RuleGroup): Verdicts {
  // What other templates lack under earlier rules is no fault of the targets that were written with those.
  const isBeside = !rendering.wanted.failed.some((path) => paths.has(path));
  const wanted = isBeside ? { ...rendering.wanted, problems: [] } : rendering.wanted;
  const verdicts = judge({ ...rendering, wanted }, checkout, (path) => paths.has(path));
  // A file of earlier rules that git never had may be deleted freely.
  for (const [owned, { state }] of verdicts.targets)
    if (state === 'missing' && !checkout.record.known.get(owned)?.committed.length) verdicts.targets.delete(owned);
  return verdicts;
}

/** The rules of all the output's targets, if they have the same. */
function soleRules([group, another]: readonly RuleGroup[], output: ChosenOutput): RuleSet | undefined {
  if (group) return another ? undefined : group.rules;
  return output.problems.length ? undefined : output.rules;
}

/** Judges the targets that the templates make: under the given rules, or else each under those that it was written with. */
export function byModel(
  workspace: Workspace,
  checkout: Checkout,
  chosen: ChosenOutput,
  lastClean: () => Recalled | undefined,
): ModelVerdicts[] {
  const { app, exempt } = checkout;
  const hasMatrix = app.declared?.matrix !== undefined;
  const output = hasMatrix ? withRecordedRules(workspace, checkout, chosen) : chosen;
  const groups = workspace.project.given.length || workspace.unusable || hasMatrix ? [] : recordedGroups(checkout);
  const rules = soleRules(groups, output);
  const noted = rules && byNote(lastClean, workspace.project, checkout, rules);
  if (noted) return [{ ...noted, outOfReach: undefined }];

  const whole = openConfigDir(workspace.files, app);
  const unwanted = exempt(whole.templates.map(({ path }) => path));
  const config = { ...whole, templates: whole.templates.filter(({ path }) => !unwanted.has(path)) };
  if (!isNonEmpty(groups)) return [underOwnRules(workspace, checkout, config, output)];
  return groups.map((group, position) => {
    const model = workspace.modelFor(asOfToday(group.rules, workspace.project.declared));
    const rendering = renderExpected(workspace, config, model, checkout);
    const verdicts = position
      ? underEarlierRules(rendering, checkout, group)
      : underLatestRules(rendering, checkout, groups);
    verdicts.problems.unshift(...workspace.problems, ...model.problems);
    return withReach(verdicts, model);
  });
}

/** A target that holds a secret, or is the user's, is not expected in git. */
function isLeftOutOfGit(step: Step, { secret, template }: Target, record: TargetRecord): boolean {
  const isRecorded = (step.parts ?? [step]).some(({ owned }) => record.known.has(owned));
  return !step.existing && !step.around && !isRecorded && (secret || template.settings.overwrite === false);
}

function judge(
  rendering: Rendering,
  { app, staged, record, survey, exempt, hint }: Checkout,
  covers: (path: string) => boolean,
): Verdicts {
  const { wanted, model } = rendering;
  const { project } = rendering.workspace;
  const skipped = exempt(wanted.targets.flatMap(({ path, template }) => (path === template.path ? [] : path)));
  const situation = { wanted, record, disk: observe(rendering, record, survey) };
  const { plans, problems } = planAll([situation], {});
  // Only this checkout's record knows where secrets were written.
  const ownRecord = once(() => (staged ? readRecord(app) : record));
  const verdicts = noVerdicts(...wanted.problems, ...problems.filter(({ code }) => code !== 'unrecorded'));
  verdicts.notices.push(...noticesOf(wanted), ...(raisesGitNotices(project) ? gitNoticesOf(wanted, project.env) : []));
  verdicts.ruleSets.push(model.rules);
  verdicts.claims.push(...claimsOf(situation).filter(({ target }) => covers(target.path)));
  // Git keeps no modes and no owners, so they count only where an apply has set them.
  const judgesAccess = isAppliedHere(record);
  for (const step of plans.flatMap(({ steps }) => steps)) {
    const { path, shown, owned, target } = step;
    if (!target || !covers(path) || skipped.has(path) || (staged && isLeftOutOfGit(step, target, record))) continue;
    verdicts.targets.set(owned, { path: shown, state: stateOf(step, judgesAccess), basis: 'model' });
    const diff = step.action === 'drift' && !target.partOf && diffOf(step, rendering, ownRecord());
    if (diff) verdicts.problems.push(driftProblem(app, step, diff, hint));
  }
  for (const { shown, isFolder, before } of judgesAccess ? plans.flatMap(({ adjustments }) => adjustments) : []) {
    const path = withoutPrefix(app, shown);
    if (before && covers(path))
      verdicts.targets.set(wholeFile(path), { path: isFolder ? `${shown}/` : shown, state: 'stale', basis: 'model' });
  }
  return verdicts;
}

function stateOf({ action, existing, around, target, access, parts }: Step, judgesAccess: boolean): Checked['state'] {
  if (action === 'drift') return 'drift';
  if (!existing) return around ? 'stale' : 'missing';
  if (action !== 'update') return 'clean';
  const hasContent = parts ? !parts.some(isChanged) : hashOf(existing.bytes) === target?.hash;
  return hasContent && (!judgesAccess || hasAccess(existing, access)) ? 'clean' : 'stale';
}
