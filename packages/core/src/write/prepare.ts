// All that comes before the first write: the plans, what stands in their way, and the report of that.
import { conclude, isError, once, type Notice, type Notices, type Problem } from '@overmodel/text';
import { gitNotices, raisesGitNotices, viewOf } from '../observe/git-view';
import { observeAll } from '../observe/observe';
import { changedRulesNotices } from '../plan/changed-rules';
import { stepNotices } from '../plan/findings';
import type { Choices } from '../plan/plan';
import { planAll, type PlannedOutput } from '../plan/plan-all';
import { targetReports, type ApplyReport } from '../plan/report';
import { isWritten, placedIn, type Step } from '../plan/step';
import type { Project } from '../project/project';
import { rulesUsed, type Renderings } from '../wanted/render-all';
import { noticesOf } from '../wanted/wanted';
import { dueCommands, notAllowed, reportOf, type AfterCommand } from './after';
import { verifyCandidates } from './verify';

export interface PlanChoices extends Choices {
  readonly diffs?: boolean;
  readonly verify?: boolean;
}

export interface Planned {
  readonly outputs: readonly PlannedOutput[];
  readonly commands: readonly AfterCommand[];
  readonly report: ApplyReport;
}

function noticesFor(project: Project, outputs: readonly PlannedOutput[], problems: readonly Problem[]): Notices {
  const ofGit = ({ plan, git }: PlannedOutput, steps: readonly Step[]): Notice[] =>
    steps.length ? gitNotices(plan.output.app, placedIn(steps), git()) : [];
  const ofSteps = outputs.flatMap((one) => [
    ...changedRulesNotices(one),
    ...one.plan.steps
      .filter(isWritten)
      .flatMap((step) => [...(step.target?.notices ?? []), ...stepNotices(one.plan, step)]),
  ]);
  const withheld = [
    ...outputs.flatMap((one) => [
      ...noticesOf(one.rendering.wanted),
      ...(raisesGitNotices(project) ? ofGit(one, one.plan.steps) : []),
    ]),
    ...ofSteps,
  ];
  const writes = conclude(problems, project, { withheld }).ok;
  const ofTargets = writes
    ? [...ofSteps, ...outputs.flatMap((one) => ofGit(one, one.plan.steps.filter(isWritten)))]
    : [];
  // An override that does nothing changes no target, so the model's notices cannot wait for a write.
  return { shown: [...outputs.flatMap(({ rendering }) => rendering.wanted.notices), ...ofTargets], withheld };
}

/** `writing` says that the plans are to be carried out, or that a dry run stands in for that. */
export function planAndReport(project: Project, rendered: Renderings, choices: PlanChoices, writing: boolean): Planned {
  const observed = observeAll(rendered.renderings);
  const problems = [...rendered.problems, ...(observed.ok ? [] : observed.error)];
  if (!observed.ok || !rendered.renderings.length) {
    const report = { ...conclude(problems, project), applied: false, rules: [], targets: [] };
    return { outputs: [], commands: [], report };
  }
  const planned = planAll(observed.value, choices);
  problems.push(...planned.problems);
  const outputs = rendered.renderings.flatMap((rendering, index) => {
    const plan = planned.plans[index];
    return plan ? { plan, rendering, git: once(() => viewOf(plan.output.app, placedIn(plan.steps), project.env)) } : [];
  });
  const sound = !rendered.problems.some(isError);
  const targets = outputs.flatMap(({ plan, rendering }) =>
    targetReports(plan, rendering, { diffs: choices.diffs, orphans: sound }, problems),
  );
  if (choices.verify && sound) problems.push(...outputs.flatMap(verifyCandidates));
  const commands = dueCommands(outputs);
  if (writing && !project.allowCommands) problems.push(...commands.map(notAllowed));
  const report = conclude(problems, project, noticesFor(project, outputs, problems));
  return {
    outputs,
    commands,
    report: {
      ...report,
      applied: false,
      ...rulesUsed(rendered),
      targets,
      ...(commands.length && { after: commands.map(reportOf) }),
    },
  };
}
