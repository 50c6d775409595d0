import { existsSync, readFileSync } from 'node:fs';
import type { Files } from '@overmodel/model';
import { once } from '@overmodel/text';
import { ReadLog } from '../inputs/inputs';
import { hasAccess } from '../machine/access';
import { targetRoot } from '../project/app';
import type { Options } from '../project/options';
import type { Project } from '../project/project';
import { fileOfNote, type CleanRun, type Note, type NotedOutput } from '../record/note';
import { viewOfSpots, type GitViews } from './git-view';
import { diskLocator } from './locate';
import { hashOfGit, hashOfInputs, hashOfTargets, type OutputState, type TargetState } from './note-hashes';

/** The last clean apply, whose inputs and targets are still what they were. */
export interface Recalled extends CleanRun {
  readonly outputs: readonly OutputState[];
  /** Whether git, too, still makes the same of them. It starts git. */
  isSameToGit(): boolean;
}

/** Nothing if a target is gone, or has another mode than it should. */
function stateOfOutput(output: NotedOutput): OutputState | undefined {
  const locate = diskLocator(targetRoot(output.app)).file;
  const targets: TargetState[] = [];
  for (const target of output.targets) {
    const found = locate(target.path);
    const existing = found.ok ? found.value.existing : undefined;
    if (!found.ok || !existing || !hasAccess(existing, { mode: target.mode })) return undefined;
    targets.push({
      ...target,
      location: found.value.location,
      bytes: target.isKept ? new Uint8Array() : existing.bytes,
    });
  }
  return { ...output, targets };
}

/** `files` is where the model and the templates are read from. The targets are those on the disk. */
export function recallCleanRun(options: Options, project: Project, files: Files): Recalled | undefined {
  const file = project.problems.length ? undefined : fileOfNote(project);
  if (!file || !existsSync(file)) return undefined;
  try {
    const note = JSON.parse(readFileSync(file, 'utf8')) as Note;
    const log = new ReadLog(files);
    const inputs = log.replay(note.reads) && hashOfInputs(options, project, log, note);
    if (!inputs || inputs !== note.hashes.inputs) return undefined;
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
