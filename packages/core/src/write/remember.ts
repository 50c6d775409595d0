import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { mayHoldTags } from '@overmodel/render';
import type { ReadLog } from '../inputs/inputs';
import type { GitViews } from '../observe/git-view';
import { hashOfGit, hashOfInputs, hashOfTargets, type OutputState, type TargetState } from '../observe/note-hashes';
import type { Plan } from '../plan/plan';
import { bytesOf, type Step } from '../plan/step';
import { withoutPrefix } from '../project/app';
import type { RulesUsed } from '../project/outputs';
import { ruleTexts } from '../project/rule-text';
import type { Workspace } from '../project/workspace';
import { sameBytes } from '../record/hash';
import { bytesOrFailure, fileOfNote, type CleanRun, type Note, type NotedOutput } from '../record/note';
import { filePathOf } from '../record/owned';
import type { Rendering } from '../wanted/wanted';
import { Transaction } from './transaction';

/** A plan, with what it was made from. */
export interface PlannedOutput {
  readonly plan: Plan;
  readonly rendering: Rendering;
  readonly git: () => GitViews;
}

/** Whether a run that follows this one would be silent, and would depend on nothing but what a note covers. */
function isRepeatable({ plan, rendering }: PlannedOutput): boolean {
  const { model, wanted, workspace } = rendering;
  const hasUnknownInput = model.annotations.some(
    ({ key, value }) => key === 'command' || (key === 'file' && mayHoldTags(String(value))),
  );
  const isPlain = ({ action, target, path, shown }: Step): boolean => {
    const { owner, group } = target?.template.settings ?? {};
    const hasOpenName = withoutPrefix(plan.output.app, shown) === filePathOf(path);
    return action !== 'orphan' && hasOpenName && !owner && !group;
  };
  // A recorded file that could not be looked at has no step.
  const seen = new Set(plan.steps.map(({ path }) => filePathOf(path)));
  return (
    !hasUnknownInput &&
    [...plan.record.known.keys()].every((path) => seen.has(filePathOf(path))) &&
    !wanted.notices.length &&
    !wanted.folders.length &&
    !workspace.options.layers?.length &&
    plan.steps.every(isPlain)
  );
}

/** What was written counts, and not what is there by now. */
function stateAfter({ output, steps }: Plan): OutputState {
  const { declared, ...app } = output.app;
  const targets = steps.flatMap((step): TargetState | [] => {
    const { path, location, target } = step;
    if (!target || target.partOf) return [];
    const { overwrite, mode } = target.template.settings;
    const isKept = (overwrite === false && !target.parts) || undefined;
    const bytes = (!isKept && bytesOf(step)) || new Uint8Array();
    return { path, template: target.template.path, secret: target.secret || undefined, isKept, mode, location, bytes };
  });
  return { app, name: declared?.name, rules: ruleTexts(output.rules), targets };
}

function withoutState(output: OutputState): NotedOutput {
  return {
    ...output,
    targets: output.targets.map(({ path, template, secret, isKept, mode }) => ({
      path,
      template,
      secret,
      isKept,
      mode,
    })),
  };
}

/** The caller holds the locks, and has carried the plans out with no problem. */
export function noteCleanRun(
  { options, project }: Workspace,
  log: ReadLog,
  planned: readonly PlannedOutput[],
  report: RulesUsed,
): void {
  const file = fileOfNote(project);
  if (!file || !log.isRepeatable() || !planned.every(isRepeatable) || !existsSync(dirname(file))) return;
  const outputs = planned.map(({ plan }) => stateAfter(plan));
  const ofValues = planned.flatMap(({ rendering }) =>
    [...rendering.model.metadata.values()].flatMap(({ env }) => env ?? []),
  );
  const variables = [...new Set([...project.declared.flatMap(({ env = [] }) => env), ...ofValues])];
  const run: CleanRun = {
    reads: [...log.reads],
    variables,
    given: project.given,
    outputs: outputs.map(withoutState),
    report,
  };
  const inputs = hashOfInputs(options, project, log, run);
  if (!inputs) return;
  const hashes = {
    inputs,
    targets: hashOfTargets(outputs),
    git: hashOfGit(project, outputs, (_output, index) => planned[index]?.git()),
  };
  const bytes = Buffer.from(JSON.stringify({ ...run, hashes } satisfies Note));
  const before = bytesOrFailure(file);
  const existing = typeof before === 'string' ? undefined : { bytes: before };
  // If it cannot be written, the next run is only slower.
  if (!existing || !sameBytes(existing.bytes, bytes))
    Transaction.run((transaction) => transaction.commit({ location: file, file, bytes, existing, mode: 0o600 }));
}
