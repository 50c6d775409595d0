import { resolve } from 'node:path';
import {
  baseOf,
  type ChosenOutput,
  isInside,
  isOwnEntry,
  knownOfFile,
  originOf,
  outputsOf,
  type Project,
  readRecord,
  recordedConfigDir,
  relativePath,
  typedPathFrom,
  type Workspace,
} from '@overmodel/core';
import { error, failure, success, type Problem, type Result } from '@overmodel/text';

/** As for `--accept`, a path is given as reports spell it, or else from the current folder. */
function locationOf({ cwd, inputs, apps: [app] }: Project, given: string): string {
  const base = resolve(cwd, baseOf(app));
  const locationFrom = (from: string): string => resolve(base, typedPathFrom(base, resolve(from, given)));
  return (
    [base, cwd].map(locationFrom).find((location) => isInside(base, location) && inputs.exists(location)) ??
    locationFrom(base)
  );
}

/** The output that a file belongs to, and the file's path in its target dir: the one that wrote it, or else the one whose dir is nearest. */
export function ownerOf(
  { project, catalog }: Workspace,
  given: string,
): Result<{ output: ChosenOutput; path: string }, readonly Problem[]> {
  const location = locationOf(project, given.replaceAll('\\', '/'));
  const { outputs, problems } = outputsOf(project, catalog.layers);
  const around = outputs
    .map((output) => ({ output, path: relativePath(resolve(project.cwd, output.app.targetDir), location) }))
    .filter(({ output, path }) => !output.app.declared || !path.startsWith('../'));
  const wroteIt = ({ output, path }: (typeof around)[number]): boolean => {
    const known = knownOfFile(readRecord(output.app), path, recordedConfigDir(output.app));
    return isOwnEntry(output, recordedConfigDir(output.app), originOf(known));
  };
  const [nearest, next] = around.toSorted((a, b) => a.path.length - b.path.length);
  const writer = next && around.find(wroteIt);
  if (writer) return success(writer);
  if (nearest && nearest.path !== next?.path) return success(nearest);
  if (problems.length) return failure(problems);
  const refuse = (where: string, hint: string): Result<never, Problem[]> =>
    failure([error('not-adoptable', `This file lies in ${where}`, { file: given, hint })]);
  if (nearest) return refuse('the target dir of several outputs', 'Pick one with --app and --rule.');
  return refuse("no app's target dir", 'See `apps` in overmodel.yaml. For a targetDir with a tag, give its --rule.');
}
