import type { Model } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import {
  hashOfGit,
  hashOfInputs,
  hashOfTargets,
  STATE_FILES,
  type OutputState,
  type TargetState,
} from '../observe/note-hashes';
import type { Plan } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import { bytesOf, hasOpenName, targetsInFile, type Step } from '../plan/step';
import { machineOf } from '../project/app';
import type { RulesUsed } from '../project/outputs';
import type { Workspace } from '../project/workspace';
import { sameBytes } from '../record/hash';
import { placeOfNote, type CleanRun, type Note, type NotedOutput } from '../record/note';
import { readStateDir } from '../record/state-dir';
import { privateStateFile } from './file-change';
import { transact } from './transaction';

/** Whether a run that follows this one would be silent, and the note would give no secret away. */
function isRepeatable({ plan, rendering: { model, wanted } }: PlannedOutput): boolean {
  const mayNameSecret = ({ key, value }: Model['annotations'][number]): boolean =>
    key === 'file' && mayHoldTags(String(value));
  const isPlain = (step: Step): boolean => {
    const { owner, group } = step.target?.template.settings ?? {};
    return step.action !== 'orphan' && hasOpenName(plan.output.app, step) && !owner && !group;
  };
  // A recorded file that could not be looked at has no step.
  const seen = new Set(plan.steps.map(({ path }) => path));
  return (
    !model.annotations.some(mayNameSecret) &&
    plan.record.known.keys().every(({ path }) => seen.has(path)) &&
    !plan.formerApps.size &&
    !wanted.notices.length &&
    !wanted.folders.length &&
    plan.steps.every(isPlain)
  );
}

/** What was written counts, and not what is there by now. */
function stateAfter({ output, steps }: Plan): OutputState {
  const { declared, ...app } = output.app;
  const targets = steps.flatMap((step): TargetState | [] => {
    const { path, location, target } = step;
    if (!target || target.partOf) return [];
    const all = targetsInFile(step);
    const [mode] = all.flatMap(({ template }) => template.settings.mode ?? []);
    const secret = all.some((one) => one.secret) || undefined;
    const isKept = (target.template.settings.overwrite === false && !target.parts) || undefined;
    const bytes = (!isKept && bytesOf(step)) || new Uint8Array();
    return { path, template: target.template.path, secret, isKept, mode, location, bytes };
  });
  return { app, name: declared?.name, rules: output.rules, targets, state: readStateDir(app, STATE_FILES) };
}

function withoutState({ state: _state, ...output }: OutputState): NotedOutput {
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
  { project, extraLayers }: Workspace,
  planned: readonly PlannedOutput[],
  report: RulesUsed,
): void {
  const { inputs, given } = project;
  const place = placeOfNote(project);
  if (!place || !inputs.isRepeatable() || !planned.every(isRepeatable)) return;
  const state = readStateDir(place.app, [place.name]);
  if (!state.names.length) return;
  const outputs = planned.map(({ plan }) => stateAfter(plan));
  const run: CleanRun = { inputs: inputs.list(), given, outputs: outputs.map(withoutState), report };
  const hashes = {
    inputs: hashOfInputs(project, extraLayers, inputs, run),
    targets: hashOfTargets(outputs),
    git: hashOfGit(project, outputs, (_output, index) => planned[index]?.git()),
  };
  const change = privateStateFile(state, place.name, JSON.stringify({ ...run, hashes } satisfies Note));
  // Another user's note is of no use, and gives way.
  if (state.problems.length) machineOf(place.app).write([{ kind: 'remove', location: change.location, mayFail: true }]);
  // If it cannot be written, the next run is only slower.
  if (!change.existing || !change.bytes || !sameBytes(change.existing.bytes, change.bytes))
    transact(machineOf(place.app), { changes: [change] });
}
