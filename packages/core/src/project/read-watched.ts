import { resolve } from 'node:path';
import { keyFiles } from '@overmodel/model';
import type { InputWatcher } from '../inputs/input-watcher';
import type { Options } from './options';
import { resolveProject, type Project } from './project';
import { openWorkspace, type Workspace } from './workspace';

/** What a model is read from, as absolute paths. */
export function modelInputs(
  { cwd, env, modelDirs, settingsFiles }: Project,
  options: Options,
  { sources }: InputWatcher,
): string[] {
  return [
    ...modelDirs,
    ...(settingsFiles.length ? settingsFiles : ['overmodel.yaml']),
    ...keyFiles(env, options.identityFiles),
    ...sources,
  ].map((path) => resolve(cwd, path));
}

/** Reads from the model, and leaves the watcher on all that the answer rests on. */
export async function readWatched<T>(
  watcher: InputWatcher,
  options: Options,
  read: (workspace: Workspace) => T,
): Promise<T> {
  const project = resolveProject(options);
  await watcher.watch(modelInputs(project, options, watcher));
  const workspace = openWorkspace(options, project);
  const answer = read(workspace);
  const watched = watcher.sources.size;
  for (const file of workspace.sources.filesRead) watcher.sources.add(file);
  // A file that was read before it was watched may have changed in between.
  return watcher.sources.size > watched ? readWatched(watcher, options, read) : answer;
}
