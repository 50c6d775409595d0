import { namesSecret, type Model } from '@overmodel/model';
import { getOrAdd, isError, once, type Problem } from '@overmodel/text';
import { observe } from '../../observe/observe';
import { noticesOf, renderOutput } from '../../output/wanted';
import { hasAccess } from '../../plan/access';
import { makePlan, type Step } from '../../plan/plan';
import { recordedConfigDir, type App } from '../../project/app';
import { rulesFrom, ruleTexts } from '../../project/rule-text';
import { hashOf } from '../../record/hash';
import { readRecord, type TargetRecord } from '../../record/record';
import { openConfigDir } from '../../templates/config-dir';
import { openModel, type Workspace } from '../../workspace/workspace';
import { diffOf, driftProblem } from '../apply/describe';
import { noVerdicts, type Checked, type Checkout, type Verdicts } from './checkout';

export interface ModelVerdicts extends Verdicts {
  /** Set if all that is wrong with the model is that part of it is not at hand here. */
  readonly outOfReach: Problem | undefined;
}

interface RuleGroup {
  readonly rules: readonly string[];
  readonly paths: Set<string>;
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

/** Judges the targets that the templates make, under the given rules or else the recorded ones. */
export function byModel(workspace: Workspace, { app, staged, record, locator, exempt, hint }: Checkout): ModelVerdicts {
  const { project } = workspace;
  const verdicts = noVerdicts(...workspace.problems);
  const models: Model[] = [];
  const whole = openConfigDir(workspace.files, app);
  const unwanted = exempt(whole.templates.map(({ path }) => path));
  const config = { ...whole, templates: whole.templates.filter(({ path }) => !unwanted.has(path)) };
  // Only this checkout's record knows where secrets were written.
  const ownRecord = once(() => (staged ? readRecord(app) : record));

  function judge(model: Model, covers: (path: string) => boolean): void {
    const rendering = renderOutput(workspace, config, model);
    const { wanted } = rendering;
    const skipped = exempt(wanted.targets.flatMap(({ path, template }) => (path === template.path ? [] : path)));
    const plan = makePlan(wanted, record, observe(rendering, record, locator));
    verdicts.notices.push(...noticesOf(wanted));
    models.push(model);
    verdicts.ruleSets.push(ruleTexts(model.rules));
    verdicts.problems.push(
      ...model.problems,
      ...wanted.problems,
      ...plan.problems.filter(({ code }) => code !== 'unrecorded'),
    );
    for (const step of plan.steps) {
      const { path, shown, target, existing } = step;
      if (!target || !covers(path) || skipped.has(path)) continue;
      // A target that holds a secret, or is the user's, is not expected in git.
      if (
        staged &&
        !existing &&
        !record.known.has(path) &&
        (target.secret || target.template.settings.overwrite === false)
      )
        continue;
      verdicts.targets.set(path, { path: shown, state: stateOf(step) });
      const diff = step.action === 'drift' && diffOf(step, rendering, ownRecord());
      if (diff) verdicts.problems.push(driftProblem(app, step, diff, hint));
    }
  }

  const groups = project.given.length || workspace.unusable ? [] : recordedGroups(app, record);
  for (const [position, { rules, paths }] of groups.entries()) {
    const takesRest = (path: string): boolean => position === 0 && !groups.some((group) => group.paths.has(path));
    judge(workspace.modelFor(rulesFrom(rules)), (path) => paths.has(path) || takesRest(path));
  }
  const given = groups.length ? undefined : openModel(workspace);
  verdicts.problems.push(...(given?.problems ?? []));
  if (given?.model) judge(given.model, () => true);

  const errors = verdicts.problems.filter((problem) => isError(problem) && problem.code !== 'drift');
  const unreachable = errors.every(
    (problem) => problem.code === 'missing-rule' || models.some((model) => isOutOfReach(problem, model)),
  );
  return { ...verdicts, outOfReach: unreachable ? errors[0] : undefined };
}

function stateOf({ action, existing, target, access }: Step): Checked['state'] {
  if (action === 'drift') return 'drift';
  if (!existing) return 'missing';
  return action !== 'update' || (hashOf(existing.bytes) === target?.hash && hasAccess(existing, access))
    ? 'clean'
    : 'stale';
}

/** The rules of this checkout's last apply. Without one, those of each committed line, the most common first. */
function recordedGroups(app: App, { applied, known }: TargetRecord): RuleGroup[] {
  const configDir = recordedConfigDir(app);
  const last = applied.find((one) => one.configDir === configDir);
  if (last) return [{ rules: last.rules, paths: new Set() }];
  const lines = [...known.values()].flatMap(({ committed }) => committed.at(-1) ?? []);
  const own = lines.filter((line) => line.configDir === configDir);
  const groups = new Map<string, RuleGroup>();
  for (const { rules, path } of own.length ? own : lines) {
    getOrAdd(groups, rules.join('\0'), () => ({ rules, paths: new Set<string>() })).paths.add(path);
  }
  return [...groups.values()].sort((a, b) => b.paths.size - a.paths.size);
}
