import { existsSync, readFileSync, statSync } from 'node:fs';
import type { Findings, Variable } from '@overmodel/model';
import { conclude, decode, isError, withErrors, type Problem, type Report } from '@overmodel/text';
import { realLocation } from '../machine/paths';
import type { Piece } from '../masking/between';
import type { Side } from '../masking/masked-diff';
import { MASK } from '../masking/search';
import { baseOf, targetRoot, type App } from '../project/app';
import { matrixOf, placeApp } from '../project/declared-apps';
import type { Options } from '../project/options';
import { resolveProject } from '../project/project';
import { openWorkspace, type Workspace } from '../project/workspace';
import { withTargetLocks } from '../write/target-lock';
import { Transaction, type FileChange } from '../write/transaction';
import { Draft } from './draft';

export interface EditOptions extends Options {
  readonly dryRun?: boolean;
  /** A model dir that does not exist yet is no error. */
  readonly startsModel?: boolean;
}

export interface FileEdit {
  /** From the current folder. */
  readonly file: string;
  readonly action: 'create' | 'update' | 'remove';
  /** With secrets masked. */
  readonly diff: string;
}

export interface EditReport extends Report {
  /** Whether the files were written. */
  readonly applied: boolean;
  readonly files: readonly FileEdit[];
}

/** What an edit works on. It puts its changes into `draft`, and what stops it into `problems`. */
export interface Editing extends Findings {
  /** As the project is. */
  readonly workspace: Workspace;
  readonly draft: Draft;
  /** As it would be with the draft so far. */
  reopen(): Workspace;
}

/** A model file's text, in pieces that tell where its secrets are. `others` may know of more. */
function sideOfFile(
  workspace: Workspace,
  others: Workspace,
  file: string,
  bytes: Uint8Array | undefined,
): Side | undefined {
  const text = bytes && decode(bytes)?.text;
  const layers = workspace.catalog.layers.filter((layer) => layer.file === file);
  if (text === undefined || !layers.length) return bytes && { text };
  const spans = layers.flatMap((layer) => {
    const model = workspace.modelFor(layer.rules, { standIns: 'sources', only: [layer] });
    const isSecret = (variable: Variable): boolean =>
      model.isSecret(variable) ||
      [workspace, others].some((one) => one.secretAnywhere()(variable.name, variable.winner));
    return [...model.variables.values()]
      .filter(isSecret)
      .flatMap(({ settings }) => settings.flatMap(({ node }) => (node.kind === 'scalar' ? node : [])));
  });
  const segments: Piece[] = [];
  let done = 0;
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    if (start < done || start === end) continue;
    segments.push({ text: text.slice(done, start), secret: false }, { text: text.slice(start, end), secret: true });
    done = end;
  }
  return { text, segments: [...segments, { text: text.slice(done), secret: false }] };
}

/** An encrypted value has many lines, and one mask says as much. */
const withOneMask = (diff: string): string => diff.replace(/^([-+ ])\*{8}\n(?:\1\*{8}\n)+/gm, `$1${MASK}\n`);

function describeChanges({ workspace, draft, reopen }: Editing): { edit: FileEdit; change: FileChange }[] {
  const after = reopen();
  // A model dir that is yet to be made has no secrets, and its absence must not hide the diff.
  const mask = after.maskFor(after.union(), ...(workspace.catalog.layers.length ? [workspace.union()] : []));

  return [...draft.changes].map(([file, { bytes, movedFrom }]) => {
    const location = bytes ? realLocation(draft.disk.absolute(file)) : draft.disk.absolute(file);
    const existing = existsSync(location) ? { bytes: readFileSync(location), access: statSync(location) } : undefined;
    const sides = [
      sideOfFile(workspace, after, file, existing?.bytes),
      sideOfFile(after, workspace, file, bytes),
    ] as const;
    const isNewSecret = !existing && after.catalog.layers.some((layer) => layer.file === file && layer.sensitive);
    const mode = movedFrom ? statSync(draft.disk.absolute(movedFrom)).mode : isNewSecret ? 0o600 : undefined;
    return {
      edit: {
        file,
        action: !bytes ? 'remove' : existing ? 'update' : 'create',
        diff: withOneMask(mask.diff(file, ...sides)),
      },
      change: { location, file, bytes, existing, mode, sync: true },
    };
  });
}

/** Runs an edit under the locks that an apply takes, and writes all of its changes or none. */
export async function editProject(
  options: EditOptions,
  edit: (editing: Editing) => void | Promise<void>,
  project = resolveProject(options),
): Promise<EditReport> {
  async function run(): Promise<EditReport> {
    const workspace = openWorkspace(options, project);
    const draft = new Draft(project.cwd);
    const reopen = (): Workspace => openWorkspace(options, project, draft.files());

    const isStartable = ({ code }: Problem): boolean => code === 'missing-model-dir' && options.startsModel === true;
    const editing: Editing = {
      workspace,
      draft,
      reopen,
      problems: workspace.problems.filter((problem) => !isStartable(problem)),
      notices: [],
    };
    const concluded = (): Report => conclude(editing.problems, project, { shown: editing.notices });
    if (concluded().ok)
      editing.problems.push(
        ...workspace.union().problems.filter((problem) => isError(problem) && problem.code !== 'bad-metadata'),
      );
    if (concluded().ok) await edit(editing);
    if (!concluded().ok) return { ...concluded(), notices: [], applied: false, files: [] };
    const described = describeChanges(editing);
    const report = { ...concluded(), applied: false, files: described.map((one) => one.edit) };
    if (options.dryRun) return report;
    const problems = Transaction.run((transaction) => {
      for (const { change } of described) transaction.stage(change);
      for (const { change } of described) transaction.commit(change);
    });
    return problems.length ? withErrors(report, problems) : { ...report, applied: true };
  }
  if (options.dryRun || project.problems.some(isError)) return run();
  const placed = project.apps
    .flatMap((app) => matrixOf(app).map((rules) => placeApp(app, rules)))
    .flatMap((app) => (app.ok ? app.value : []));
  const base: App = { ...project.apps[0], targetDir: baseOf(project.apps[0]) };
  const locked = await withTargetLocks([base, ...placed.filter((app) => existsSync(targetRoot(app)))], run);
  return locked.ok ? locked.value : { ...conclude([locked.error]), applied: false, files: [] };
}
