import { basename, dirname, resolve } from 'node:path';
import { withImplied, type Findings } from '@overmodel/model';
import { conclude, error, isError, success, withErrors, type Problem, type Report, type Result } from '@overmodel/text';
import { leftOutPaths } from '../git/sparse';
import { realLocation } from '../machine/paths';
import type { App } from '../project/app';
import { placeApp } from '../project/declared-apps';
import { leftOutProblem, leftOutTemplates } from '../project/left-out';
import type { Options } from '../project/options';
import { matrixOf } from '../project/outputs';
import { baseApp, resolveProject, type Project } from '../project/project';
import { openWorkspace, type Workspace } from '../project/workspace';
import { doubtfulEntries } from '../secrets/entry-checks';
import type { FileChange } from '../write/file-change';
import { changeTogether, takeBackUnfinished } from '../write/joint-edit';
import { withTargetLocks } from '../write/target-lock';
import { describeChanges, type FileEdit } from './describe-changes';
import { Draft } from './draft';
import { withModelLocks } from './model-locks';
import { readOnlyProblems, sharedEditNotices } from './shared-model';

export interface EditOptions extends Options {
  readonly dryRun?: boolean;
  /** Is given the changes once they have passed every check. */
  readonly onDraft?: (draft: Draft) => void;
  /** A model dir that does not exist yet is no error, and a folder that is no project gets one. */
  readonly startsModel?: boolean;
}

/** A value that an edit encrypts. */
interface EncryptedValue {
  readonly variable: string;
  readonly file: string;
  /** The names of the keys. A key without one is abbreviated. */
  readonly recipients: readonly string[];
}

export interface EditReport extends Report {
  /** Whether the files were written. */
  readonly applied: boolean;
  readonly files: readonly FileEdit[];
  /** Left out if nothing is encrypted. */
  readonly encrypted?: readonly EncryptedValue[];
}

/** What an edit works on. It puts its changes into `draft`, and what stops it into `problems`. */
export interface Editing extends Findings {
  /** As the project is. */
  readonly workspace: Workspace;
  readonly draft: Draft;
  readonly encrypted: EncryptedValue[];
  /** What each new message holds, so that a check can judge it without a key. */
  readonly plaintexts: Map<string, Uint8Array>;
  /** The folder was no project, and has just been given a model dir. */
  readonly isFirst: boolean;
  /** As it would be with the draft so far. */
  reopen(): Workspace;
  /** The same, with its settings read anew from this project file of the draft. */
  reopenWith(projectFile: string): Workspace;
  /** Changes to records, which are right only together with the draft. */
  readonly recording: FileChange[];
}

type Edit = (editing: Editing) => void | Promise<void>;

const refused = (problems: readonly Problem[]): EditReport => ({ ...conclude(problems), applied: false, files: [] });

/** Each target dir that an apply may be at work in. */
export function appsToLock(project: Project): App[] {
  const placed = project.apps.flatMap((app) => {
    const sets = matrixOf(project, app);
    return sets.ok ? sets.value.map((rules) => placeApp(app, withImplied(rules, project.declared).rules)) : [];
  });
  const apps = placed.filter((app) => app.ok).map(({ value }) => value);
  return [baseApp(project), ...apps.filter(({ hosts, targetDir }) => !hosts && project.inputs.exists(targetDir))];
}

/** A new file must not take the place of one that is only not checked out. */
function leftOutIn({ changes }: Draft, { cwd, inputs }: Project): Problem[] {
  return [...changes.keys()].flatMap((file) => {
    const location = realLocation(resolve(cwd, file));
    const isHidden = !inputs.exists(file) && leftOutPaths(dirname(location), [basename(location)]).size > 0;
    return isHidden ? leftOutProblem('file', file) : [];
  });
}

/** For an edit that has to see every use of a name. */
export function leftOutAnywhere(workspace: Workspace): Problem[] {
  const { project, files, catalog } = workspace;
  catalog.run(catalog.layers);
  const locked = catalog.layers.filter(({ needs }) => !needs).flatMap((layer) => catalog.read(layer).locked ?? []);
  return [...workspace.leftOutWithin([]), ...locked, ...project.apps.flatMap((app) => leftOutTemplates(files, app))];
}

/** Nothing if a file that it has read was saved meanwhile. */
async function runEdit(options: EditOptions, resolved: Project, edit: Edit): Promise<EditReport | undefined> {
  const isFirst = options.startsModel === true && !resolved.projectFile && !resolved.modelDirs.length;
  const project = isFirst ? { ...resolved, modelDirs: [{ path: 'model' }] } : resolved;
  const workspace = openWorkspace(options, project);
  const draft = new Draft(project.inputs);
  const reopen = (): Workspace => openWorkspace(options, project, draft.files());
  const problems = workspace.problems.filter(({ code }) => code !== 'missing-model-dir' || !options.startsModel);
  function reopenWith(projectFile: string): Workspace {
    const files = draft.files();
    return openWorkspace(
      options,
      resolveProject(options, () => files, projectFile),
      files,
    );
  }
  const editing: Editing = {
    workspace,
    draft,
    isFirst,
    reopen,
    reopenWith,
    problems,
    notices: [],
    encrypted: [],
    plaintexts: new Map(),
    recording: [],
  };
  const concluded = (): Report => conclude(problems, project, { shown: editing.notices });
  if (concluded().ok)
    problems.push(
      ...workspace.union().problems.filter((problem) => isError(problem) && problem.code !== 'bad-metadata'),
    );
  if (concluded().ok) await edit(editing);
  if (editing.encrypted.length) editing.notices.push(...doubtfulEntries(reopen()));
  // What else went wrong may only follow from a change that cannot be made.
  const readOnly = readOnlyProblems(workspace, draft);
  if (readOnly.length) return refused(readOnly);
  problems.push(...leftOutIn(draft, project));
  if (!concluded().ok && project.inputs.haveChanged()) return undefined;
  if (!concluded().ok) return { ...concluded(), notices: [], applied: false, files: [] };

  const after = reopen();
  editing.notices.push(...sharedEditNotices(after, draft));
  if (!concluded().ok) return { ...concluded(), applied: false, files: [] };
  const described = describeChanges(draft, workspace, after);
  const { encrypted } = editing;
  const files = described.map((one) => one.edit);
  const report = { ...concluded(), applied: false, files, ...(encrypted.length > 0 && { encrypted }) };
  if (project.inputs.haveChanged()) return undefined;
  options.onDraft?.(draft);
  if (options.dryRun) return report;
  const failures = changeTogether(baseApp(project), [...described.map(({ change }) => change), ...editing.recording]);
  if (failures.length) return withErrors(report, failures);
  return { ...report, applied: true };
}

const TRIES = 3;

/** An edit is worked out again if someone saves a file while it is. */
async function runUndisturbed(options: EditOptions, edit: Edit, first?: Project): Promise<EditReport> {
  for (let tries = 0; tries < TRIES; tries++) {
    const report = await runEdit(options, (!tries && first) || resolveProject(options), edit);
    if (report) return report;
  }
  const hint = 'Nothing was written. Run the command again.';
  return refused([
    error('changed-meanwhile', "The project's files kept changing while the edit was worked out", { hint }),
  ]);
}

/** Runs an edit under the locks that an apply takes, and those of the model. It writes all of its changes or none. */
export async function editProject(options: EditOptions, edit: Edit): Promise<EditReport> {
  const found = resolveProject(options);
  if (options.dryRun || found.problems.some(isError)) return runUndisturbed(options, edit, found);
  const unfinished = await takeBackUnfinished(found, appsToLock(found));
  if (unfinished.length) return refused(unfinished);
  // The project file may have been among those that were put back.
  const project = resolveProject(options);
  const run = async (): Promise<Result<EditReport>> => success(await runUndisturbed(options, edit));
  const locked = await withTargetLocks(appsToLock(project), () => withModelLocks(project, run));
  const done = locked.ok ? locked.value : locked;
  return done.ok ? done.value : refused([done.error]);
}
