// All that comes before the first write: the plans, what stands in their way, and the report of that.
import {
  conclude,
  error,
  groupsOf,
  isError,
  type NonEmpty,
  type Notice,
  type Notices,
  once,
  type Problem,
} from '@overmodel/text';
import { UNTESTED } from '../machine/untested';
import { gitNotices, raisesGitNotices, viewOf, type Placed } from '../observe/git-view';
import { observeAll } from '../observe/observe';
import { idleAccepts } from '../plan/accept';
import { changedRulesNotices } from '../plan/changed-rules';
import { stepNotices } from '../plan/findings';
import type { Choices } from '../plan/plan';
import { planAll, writtenTest, type PlannedOutput } from '../plan/plan-all';
import { targetReports, type ApplyReport } from '../plan/report';
import { isWritten, placedIn, targetsInFile } from '../plan/step';
import { statePath } from '../project/app';
import { leftOutApps, type Project } from '../project/project';
import { dueNotices } from '../record/due';
import { rulesUsed, type Renderings } from '../wanted/render-all';
import { noticesOf } from '../wanted/wanted';
import { dueCommands, leftForOthers, notAllowed, reportOf, type DueCommand } from './due';
import { verifyCandidates } from './verify';

export interface PlanChoices extends Choices {
  readonly diffs?: boolean;
  readonly verify?: boolean;
  /** These are only some outputs of the run, so `accept` may be meant for others. */
  readonly isPartOfRun?: boolean;
}

export interface Planned {
  readonly outputs: readonly PlannedOutput[];
  readonly tests: readonly DueCommand[];
  readonly after: readonly DueCommand[];
  readonly report: ApplyReport;
}

function noticesFor(project: Project, outputs: readonly PlannedOutput[], problems: readonly Problem[]): Notices {
  const ofGit = ({ plan, git }: PlannedOutput, placed: readonly Placed[]): Notice[] =>
    placed.length ? gitNotices(plan.output.app, placed, git()) : [];
  const ofSteps = outputs.flatMap((one) => [
    ...changedRulesNotices(one),
    ...one.plan.steps
      .filter(isWritten)
      .flatMap((step) => [...targetsInFile(step).flatMap(({ notices }) => notices), ...stepNotices(one.plan, step)]),
  ]);
  const withheld = [
    ...outputs.flatMap((one) => [
      ...noticesOf(one.rendering.wanted),
      ...(raisesGitNotices(project) ? ofGit(one, placedIn(one.plan.steps)) : []),
    ]),
    ...ofSteps,
  ];
  const writes = conclude(problems, project, { withheld }).ok;
  const isInWrittenFile = writtenTest(outputs);
  const ofTargets = writes
    ? [...ofSteps, ...outputs.flatMap((one) => ofGit(one, placedIn(one.plan.steps).filter(isInWrittenFile)))]
    : [];
  // An override that does nothing changes no target, so the model's notices cannot wait for a write.
  return { shown: [...outputs.flatMap(({ rendering }) => rendering.wanted.notices), ...ofTargets], withheld };
}

/** The record of a target dir goes back as a whole, so nothing more may enter it while another app's `test` is due. */
function othersTests(outputs: NonEmpty<PlannedOutput>): Problem[] {
  const [due] = leftForOthers(outputs, 'test');
  if (!due) return [];
  const file = statePath(outputs[0].plan.output.app, UNTESTED);
  return [
    error('test-due', 'An interrupted apply of another app has left files here that are not tested', {
      file,
      hint: `Apply that app too. The record calls its config dir ${due.configDir}.\nTo keep its files untested, delete this one.`,
    }),
  ];
}

/** `writing` says that the plans are to be carried out, or that a dry run stands in for that. */
export function planAndReport(project: Project, rendered: Renderings, choices: PlanChoices, writing: boolean): Planned {
  const observed = observeAll(rendered.renderings);
  const problems = [...rendered.problems, ...(observed.ok ? [] : observed.error)];
  if (!observed.ok || !rendered.renderings.length) {
    const report = { ...conclude(problems, project), applied: false, rules: [], targets: [], ...leftOutApps(project) };
    return { outputs: [], tests: [], after: [], report };
  }
  const planned = planAll(observed.value, choices);
  problems.push(...planned.problems.filter(({ code }) => !choices.isPartOfRun || code !== 'unmatched-accept'));
  const outputs = rendered.renderings.flatMap((rendering, index) => {
    const plan = planned.plans[index];
    return plan ? { plan, rendering, git: once(() => viewOf(plan.output.app, placedIn(plan.steps), project.env)) } : [];
  });
  const sound = !rendered.problems.some(isError);
  const targets = outputs.flatMap(({ plan, rendering }) =>
    targetReports(plan, rendering, { diffs: choices.diffs, orphans: sound }, problems),
  );
  if (choices.verify && sound) problems.push(...verifyCandidates(project, outputs));
  const [tests, after] = [dueCommands(outputs, 'test'), dueCommands(outputs, 'after')];
  if (writing && !project.allowCommands) problems.push(...[...tests, ...after].map(notAllowed));
  if (writing) problems.push(...groupsOf(outputs, ({ plan }) => plan.root).flatMap(othersTests));
  const { shown = [], withheld } = noticesFor(project, outputs, problems);
  const left = writing ? [] : outputs.flatMap(({ plan }) => dueNotices(plan.record));
  const idle = choices.isPartOfRun ? [] : idleAccepts(choices.accept ?? [], planned.plans);
  const report = conclude(problems, project, { shown: [...shown, ...left, ...idle], withheld });
  return {
    outputs,
    tests,
    after,
    report: {
      ...report,
      applied: false,
      ...rulesUsed(project, rendered),
      targets,
      ...(tests.length && { test: tests.map(reportOf) }),
      ...(after.length && { after: after.map(reportOf) }),
    },
  };
}
