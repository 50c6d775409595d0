import {
  diffOf,
  driftProblem,
  filePathOf,
  gitNoticesOf,
  hasAccess,
  hashOf,
  isChanged,
  noticesOf,
  observe,
  openConfigDir,
  planAll,
  raisesGitNotices,
  readRecord,
  renderOutput,
  rulesFrom,
  ruleTexts,
  withoutPrefix,
  worthTelling,
  type ChosenOutput,
  type Recalled,
  type Rendering,
  type Step,
  type Workspace,
} from '@overmodel/core';
import { namesSecret, type Model } from '@overmodel/model';
import { isError, once, type Problem } from '@overmodel/text';
import { byNote } from './by-note';
import { noVerdicts, type Checked, type Checkout, type Verdicts } from './checkout';
import { recordedGroups, withRecordedRules } from './rule-groups';

export interface ModelVerdicts extends Verdicts {
  /** Set if all that is wrong with the model is that part of it is not at hand here. */
  readonly outOfReach: Problem | undefined;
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

function withReach(verdicts: Verdicts, model: Model | undefined): ModelVerdicts {
  const errors = verdicts.problems.filter((problem) => isError(problem) && problem.code !== 'drift');
  const unreachable = errors.every(
    (problem) => problem.code === 'missing-rule' || (model && isOutOfReach(problem, model)),
  );
  return { ...verdicts, outOfReach: unreachable ? errors[0] : undefined };
}

/** Judges the targets that the templates make: under the given rules, or else each under those that it was written with. */
export function byModel(
  workspace: Workspace,
  checkout: Checkout,
  chosen: ChosenOutput,
  lastClean: () => Recalled | undefined,
): ModelVerdicts[] {
  const { app, record, exempt } = checkout;
  const output = app.declared?.matrix ? withRecordedRules(workspace, checkout, chosen) : chosen;
  const groups =
    workspace.project.given.length || workspace.unusable || app.declared?.matrix ? [] : recordedGroups(checkout);
  const [group, another] = groups;
  const onlyRules = another
    ? undefined
    : (group?.rules ?? (output.problems.length ? undefined : ruleTexts(output.rules)));
  const noted = onlyRules && byNote(lastClean, workspace.project, checkout, onlyRules);
  if (noted) return [{ ...noted, outOfReach: undefined }];
  const whole = openConfigDir(workspace.files, app);
  const unwanted = exempt(whole.templates.map(({ path }) => path));
  const config = { ...whole, templates: whole.templates.filter(({ path }) => !unwanted.has(path)) };
  if (!groups.length) {
    const model = workspace.unusable || output.problems.some(isError) ? undefined : workspace.modelFor(output.rules);
    const verdicts = model
      ? judge(renderOutput(workspace, config, model, output.siblings), checkout, () => true)
      : noVerdicts();
    verdicts.problems.unshift(
      ...workspace.problems,
      ...(workspace.unusable ? [] : worthTelling(workspace, output.problems)),
      ...(model?.problems ?? []),
    );
    return [withReach(verdicts, model)];
  }
  return groups.map(({ rules, paths }, position) => {
    const model = workspace.modelFor(rulesFrom(rules));
    const rendering = renderOutput(workspace, config, model);
    const takesRest = (path: string): boolean => position === 0 && !groups.some((group) => group.paths.has(path));
    // What other templates lack under earlier rules is no fault of the targets that were written with those.
    const isBeside = position > 0 && [...paths].every((path) => !rendering.wanted.failed.includes(path));
    const wanted = isBeside ? { ...rendering.wanted, problems: [] } : rendering.wanted;
    const verdicts = judge({ ...rendering, wanted }, checkout, (path) => paths.has(path) || takesRest(path));
    // A file of earlier rules that git never had may be deleted freely.
    for (const [path, { state }] of position ? verdicts.targets : [])
      if (state === 'missing' && !record.known.get(path)?.committed.length) verdicts.targets.delete(path);
    verdicts.problems.unshift(...workspace.problems, ...model.problems);
    return withReach(verdicts, model);
  });
}

function judge(
  rendering: Rendering,
  { app, staged, record, locator, exempt, hint }: Checkout,
  covers: (path: string) => boolean,
): Verdicts {
  const { wanted, model } = rendering;
  const { project } = rendering.workspace;
  const skipped = exempt(wanted.targets.flatMap(({ path, template }) => (path === template.path ? [] : path)));
  const { plans, problems } = planAll([{ wanted, record, disk: observe(rendering, record, locator) }], {});
  // Only this checkout's record knows where secrets were written.
  const ownRecord = once(() => (staged ? readRecord(app) : record));
  const verdicts = noVerdicts(...wanted.problems, ...problems.filter(({ code }) => code !== 'unrecorded'));
  verdicts.notices.push(...noticesOf(wanted), ...(raisesGitNotices(project) ? gitNoticesOf(wanted, project.env) : []));
  verdicts.ruleSets.push(ruleTexts(model.rules));
  // Git keeps no modes and no owners, so they count only where an apply has set them.
  const judgesAccess = record.localBytes !== undefined;
  for (const step of plans.flatMap(({ steps }) => steps)) {
    const { path, shown, target, existing } = step;
    if (!target || !covers(filePathOf(path)) || skipped.has(filePathOf(path))) continue;
    // A target that holds a secret, or is the user's, is not expected in git.
    if (
      staged &&
      !existing &&
      !step.around &&
      !(step.parts ?? [step]).some((one) => record.known.has(one.path)) &&
      (target.secret || target.template.settings.overwrite === false)
    )
      continue;
    verdicts.targets.set(path, { path: shown, state: stateOf(step, judgesAccess), basis: 'model' });
    const diff = step.action === 'drift' && !target.partOf && diffOf(step, rendering, ownRecord());
    if (diff) verdicts.problems.push(driftProblem(app, step, diff, hint));
  }
  for (const { shown, isFolder, before } of judgesAccess ? plans.flatMap(({ adjustments }) => adjustments) : []) {
    const path = withoutPrefix(app, shown);
    if (before && covers(path))
      verdicts.targets.set(path, { path: isFolder ? `${shown}/` : shown, state: 'stale', basis: 'model' });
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
