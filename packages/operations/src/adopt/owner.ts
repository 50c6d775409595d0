import { resolve } from 'node:path';
import {
  baseOf,
  type ChosenOutput,
  isInside,
  isOwnEntry,
  knownOfFile,
  leftOutApps,
  looksRemote,
  originOf,
  outputsOf,
  type Project,
  reachedApps,
  readRecord,
  recordedConfigDir,
  relativePath,
  sideBySide,
  typedPathFrom,
  type Workspace,
} from '@overmodel/core';
import { joinPath } from '@overmodel/model';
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

interface Owner {
  readonly output: ChosenOutput;
  /** From its target dir. */
  readonly path: string;
}

/** A host's file is given as reports spell it. From its target dir will do, if no app of this machine has such a path. */
function ownersAround(project: Project, outputs: readonly ChosenOutput[], given: string): Owner[] {
  const spelled = outputs.flatMap((output) => {
    const dir = joinPath(output.app.targetDir, '');
    return output.app.address && given.startsWith(dir) ? { output, path: given.slice(dir.length) } : [];
  });
  if (spelled.length) return spelled;
  const path = given.replaceAll('\\', '/');
  const location = locationOf(project, path);
  const around = outputs
    .filter(({ app }) => !app.declared?.needsRemote)
    .map((output) => ({ output, path: relativePath(resolve(project.cwd, output.app.targetDir), location) }))
    .filter((one) => !one.output.app.declared || !one.path.startsWith('../'));
  if (around.length || looksRemote(given)) return around;
  return outputs.filter(({ app }) => app.declared?.needsRemote).map((output) => ({ output, path }));
}

function wroteIt({ output, path }: Owner): boolean {
  const known = knownOfFile(readRecord(output.app), path, recordedConfigDir(output.app));
  return isOwnEntry(output, recordedConfigDir(output.app), originOf(known));
}

/** The output that a file belongs to: the one that wrote it, or else the one whose dir is nearest. */
export function ownerOf({ project, catalog }: Workspace, given: string): Result<Owner, readonly Problem[]> {
  const refuse = (where: string, hint: string): Result<never, Problem[]> =>
    failure([error('not-adoptable', `This file lies in ${where}`, { file: given, hint })]);
  if (looksRemote(given) && leftOutApps(project).leftOut)
    return refuse('a target dir on another machine', 'Add --remote.');
  const { outputs, problems } = outputsOf(project, catalog.layers, reachedApps(project));
  const around = ownersAround(project, outputs, given);
  if (new Set(around.map(({ output }) => output.app.address?.destination)).size > 1)
    return refuse('the target dirs of several hosts', 'Give it as apply shows it, such as user@host:/folder/file.');
  const [nearest, next] = around.toSorted((a, b) => a.path.length - b.path.length);
  const answers = next ? sideBySide(around, { appOf: ({ output }) => output.app, visit: wroteIt }) : [];
  const unanswered = answers.flatMap((answer) => (answer.ok ? [] : answer.error));
  if (unanswered.length) return failure(unanswered);
  const writer = around[answers.findIndex((answer) => answer.ok && answer.value)];
  if (writer) return success(writer);
  if (nearest && nearest.path !== next?.path) return success(nearest);
  if (problems.length) return failure(problems);
  if (nearest) return refuse('the target dir of several outputs', 'Pick one with --app and --rule.');
  const hint = 'See `apps` in overmodel.yaml. For a targetDir with a tag, give its --rule.';
  return refuse(
    "no app's target dir",
    leftOutApps(project).leftOut ? `${hint} For one on a host, add --remote.` : hint,
  );
}
