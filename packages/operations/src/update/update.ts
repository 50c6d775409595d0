// The only command that moves the lock.
import { resolve } from 'node:path';
import {
  appsToLock,
  baseApp,
  changeTogether,
  clearDeadClaims,
  coverageOf,
  effectsBetween,
  existingFile,
  hashOf,
  lockFileOf,
  lockText,
  NO_EFFECTS,
  openForAllRules,
  optionalConfigDirs,
  realLocation,
  resolveProject,
  staleRecipients,
  takeBackUnfinished,
  withTargetLocks,
  type AllRulesOptions,
  type Effects,
  type FileChange,
  type GitSource,
  type Pin,
  type Project,
  type Workspace,
} from '@overmodel/core';
import {
  conclude,
  error,
  isError,
  notice,
  type Notice,
  type Notices,
  type Problem,
  type Report,
} from '@overmodel/text';

export interface UpdateOptions extends AllRulesOptions {
  readonly dryRun?: boolean;
}

export interface UpdatedSource extends Pin {
  readonly name: string;
  /** What the lock had, if it had this source. */
  readonly from?: Omit<Pin, 'git'>;
}

export interface UpdateReport extends Report, Effects {
  readonly sources: readonly UpdatedSource[];
  /** Whether the lock was written. */
  readonly applied: boolean;
  /** Whether the outputs were compared with those of the old lock. */
  readonly compared: boolean;
}

const refused = (problems: readonly Problem[]): UpdateReport => ({
  ...conclude(problems),
  sources: [],
  applied: false,
  compared: false,
  ...NO_EFFECTS,
});

function withFormer(sources: readonly GitSource[] = [], former: readonly GitSource[] = []): UpdatedSource[] {
  return sources.map(({ name, git, ref, commit = '' }) => {
    const old = former.find((one) => one.name === name);
    return { name, git, ref, commit, from: old?.commit ? { ref: old.ref, commit: old.commit } : undefined };
  });
}

/** Nothing if there is no earlier state to compare with. */
function effectsOfMove(
  options: UpdateOptions,
  [then, now]: readonly [Workspace, Workspace],
  problems: Problem[],
): (Effects & { readonly notices: Notices }) | undefined {
  if (!then.project.sources?.length || then.problems.some(isError)) return undefined;
  const sideOf = (workspace: Workspace, found: Problem[]): Parameters<typeof effectsBetween>[1] => ({
    workspace,
    ...coverageOf(workspace, optionalConfigDirs(workspace), found),
  });
  return effectsBetween(options, sideOf(then, []), sideOf(now, problems), problems);
}

const notCompared = ({ message, detail }: Problem): Notice =>
  notice('not-compared', `The impact of this move is not known, since ${message}`, {
    detail,
    hint: 'See what it does to your files: overmodel diff',
  });

async function write(project: Project, change: FileChange): Promise<Problem[]> {
  const app = baseApp(project);
  const written = await withTargetLocks([app], () => changeTogether(app, [change]));
  return written.ok ? written.value : [written.error];
}

/** A move that breaks an output is written all the same, since the templates have to be mended against it. */
export async function update(options: UpdateOptions, moved: readonly string[]): Promise<UpdateReport> {
  const own = resolveProject({ ...options, pins: 'none' });
  if (!own.projectFile)
    return refused([error('usage', 'update needs an overmodel.yaml', { hint: "Run it in the project's folder." })]);
  if (own.problems.some(isError)) return refused(own.problems);
  const unfinished = options.dryRun ? [] : await takeBackUnfinished(own, appsToLock(own));
  if (unfinished.length) return refused(unfinished);
  const file = lockFileOf(own.projectFile);
  const location = realLocation(resolve(own.cwd, file));
  const existing = existingFile(location);

  const { workspace: now } = openForAllRules({ ...options, pins: { moved } });
  if (now.problems.some(isError)) return refused(now.problems);
  const { workspace: then } = openForAllRules({ ...options, pins: 'former' });
  const sources = withFormer(now.project.sources, then.project.sources);
  const isMoved = sources.some(({ commit, from }) => commit !== from?.commit);
  const problems: Problem[] = [];
  const found = isMoved ? effectsOfMove(options, [then, now], problems) : undefined;
  const uncompared = then.problems
    .filter(isError)
    .filter(({ code }) => code === 'fetch-failed' || code === 'not-checked-out');
  const { notices = { shown: uncompared.map(notCompared) }, ...effects } = found ?? {
    ...NO_EFFECTS,
    notices: undefined,
  };

  const bytes = sources.length ? Buffer.from(lockText(sources)) : undefined;
  // Git may have checked it out with CRLF.
  const isSame = bytes && existing ? hashOf(bytes) === hashOf(existing.bytes) : !bytes && !existing;
  const isWritten = !isSame && !options.dryRun;
  const failures = isWritten ? await write(now.project, { file, location, bytes, existing, sync: true }) : [];
  if (failures.length) return refused(failures);
  if (isSame && !options.dryRun) await clearDeadClaims(baseApp(now.project));
  return {
    // The centre may have changed who can read this project's secrets.
    ...conclude(problems, now.project, { ...notices, shown: [...(notices.shown ?? []), ...staleRecipients(now)] }),
    sources,
    applied: isWritten,
    compared: found !== undefined,
    ...effects,
  };
}
