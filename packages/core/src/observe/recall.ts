import { asBuffer, once, type Problem } from '@overmodel/text';
import { hasAccess } from '../machine/access';
import { surveyorOf } from '../project/app';
import type { Options } from '../project/options';
import type { Project } from '../project/project';
import { givenLayers } from '../project/workspace';
import { placeOfNote, type CleanRun, type Note, type NotedOutput } from '../record/note';
import { readStateDir, stateDirIn } from '../record/state-dir';
import { viewOfSpots, type GitViews } from './git-view';
import { hashOfGit, hashOfInputs, hashOfTargets, STATE_FILES, type OutputState, type TargetState } from './note-hashes';

/** The last clean apply, whose inputs and targets are still what they were. */
export interface Recalled extends CleanRun {
  readonly outputs: readonly OutputState[];
  /** Whether git, too, still makes the same of them. It starts git. */
  isSameToGit(): boolean;
}

/** Nothing if a target is gone, or has another mode than it should. */
function stateOfOutput(output: NotedOutput): OutputState | undefined {
  const survey = surveyorOf(output.app)({ files: output.targets.map(({ path }) => path), state: STATE_FILES });
  const state = stateDirIn(output.app, survey, STATE_FILES);
  const targets: TargetState[] = [];
  for (const target of output.targets) {
    const found = survey.files.get(target.path);
    const existing = found?.ok ? found.value.existing : undefined;
    if (!found?.ok || !existing || !hasAccess(existing, { mode: target.mode })) return undefined;
    targets.push({
      ...target,
      location: found.value.location,
      bytes: target.isKept ? new Uint8Array() : existing.bytes,
    });
  }
  return state.problems.length ? undefined : { ...output, targets, state };
}

/** The model and the templates are read from where the project has them. The targets are those on the disk. */
export function recallCleanRun(options: Options, project: Project): Recalled | undefined {
  const place = project.problems.length ? undefined : placeOfNote(project);
  const bytes = place && readStateDir(place.app, [place.name]).files.get(place.name);
  if (!bytes) return undefined;
  try {
    const note = JSON.parse(asBuffer(bytes).toString()) as Note;
    const problems: Problem[] = [];
    const extraLayers = givenLayers(options, problems);
    const inputs = project.inputs.over();
    if (problems.length || !inputs.replay(note.inputs)) return undefined;
    if (hashOfInputs(project, extraLayers, inputs, note) !== note.hashes.inputs) return undefined;
    const outputs = note.outputs.map(stateOfOutput);
    if (!outputs.every((output) => output !== undefined) || hashOfTargets(outputs) !== note.hashes.targets)
      return undefined;
    const viewNow = ({ app, targets }: OutputState): GitViews => viewOfSpots(app, targets, project.env);
    return { ...note, outputs, isSameToGit: once(() => hashOfGit(project, outputs, viewNow) === note.hashes.git) };
  } catch {
    // A damaged note is as good as none.
    return undefined;
  }
}
