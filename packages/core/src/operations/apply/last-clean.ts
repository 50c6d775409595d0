// After a clean apply, a note says what it read and what it left. While all of that has the same contents, the next
// apply has nothing to do, and need not parse or render anything. The note holds names and one hash.
import { diskFiles, joinPath, KEY_VARIABLES, keyFiles } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import { errorCode } from '@overmodel/text';
import { createHash, hash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { raisesGitNotices, templatesRootOf, viewOfSpots, type GitViews, type TargetSpot } from '../../observe/git-view';
import { diskLocator } from '../../observe/locate';
import { ReadLog, type FileRead } from '../../observe/read-log';
import { filePathOf } from '../../paths/part-path';
import { hasAccess } from '../../plan/access';
import type { Access } from '../../plan/on-disk';
import { bytesOf, type Step } from '../../plan/step';
import { recordedConfigDir, targetRoot, withoutPrefix, type App } from '../../project/app';
import type { Options } from '../../project/options';
import type { Project } from '../../project/project';
import { COMMITTED, LOCAL } from '../../record/format';
import { sameBytes } from '../../record/hash';
import { DUE, JOURNAL } from '../../record/journal';
import { statePath } from '../../record/record';
import { conclude } from '../../report/report';
import type { Target } from '../../templates/target';
import { outputsOf } from '../../workspace/outputs';
import type { Workspace } from '../../workspace/workspace';
import { Transaction } from '../../write/transaction';
import { rulesReport, type ApplyReport, type PlannedOutput, type TargetReport } from './report';

/** The bundler fills it in. */
declare const OVERMODEL_BUILD: string | undefined;

type NotedTarget = readonly [path: string, template: string, secret: boolean, isKept: boolean, access?: Access];

interface Note {
  readonly reads: readonly FileRead[];
  readonly variables: readonly string[];
  readonly outputs: readonly { readonly app: App; readonly name?: string; readonly targets: readonly NotedTarget[] }[];
  readonly report: ReturnType<typeof rulesReport>;
  readonly hash?: string;
}

/** Where a target is, and what it holds. Nothing if it is not as it should be. */
type TargetState = readonly [location: string, bytes: Uint8Array] | undefined;

/** One for each config dir, since several may share a target dir. */
function fileOfNote(project: Project): string | undefined {
  const app = project.apps[0].declared ? outputsOf(project, []).outputs[0]?.app : project.apps[0];
  return app && resolve(app.cwd, statePath(app, `clean-${hash('sha256', app.configDir).slice(0, 8)}.json`));
}

function bytesOrNone(path: string): Uint8Array | string {
  try {
    return readFileSync(path);
  } catch (cause) {
    return errorCode(cause) ?? '';
  }
}

/** Everything that an apply depends on. `gitOf` and `stateOf` tell of each output and of each of its targets. */
function hashOfAll(
  options: Options,
  project: Project,
  log: ReadLog,
  note: Note,
  statesOf: (output: number) => readonly TargetState[],
  gitOf: (output: number, placed: readonly TargetSpot[]) => GitViews,
): string {
  const digest = createHash('sha256');
  const add = (...parts: readonly (string | Uint8Array | undefined)[]): void =>
    parts.forEach((part = '') => digest.update(`${part.length}:`).update(part));
  const { cwd, env } = project;
  const build = typeof OVERMODEL_BUILD === 'string' ? OVERMODEL_BUILD : '';
  const settings = [
    build,
    process.version,
    { ...options, env: undefined },
    { ...project, env: undefined },
    { ...note, hash: undefined, reads: undefined },
  ];
  add(
    JSON.stringify(settings, (_key, value: unknown) => (value instanceof Map ? [...value] : value)),
    log.hash(),
  );
  add(...[...note.variables, ...KEY_VARIABLES].map((name) => env[name]));
  for (const file of keyFiles(env, options.identityFiles)) add(bytesOrNone(resolve(cwd, file)));
  for (const [index, { app, targets }] of note.outputs.entries()) {
    add(
      recordedConfigDir(app),
      ...[COMMITTED, LOCAL, JOURNAL, DUE, '.gitignore', '.gitattributes'].map((name) =>
        bytesOrNone(resolve(cwd, statePath(app, name))),
      ),
    );
    const states = statesOf(index);
    if (states.includes(undefined)) return '';
    const placed = targets.map(([, template], at) => ({ location: states[at]?.[0] ?? '', template }));
    const git = gitOf(index, placed);
    for (const [at, { location, template }] of placed.entries()) {
      const standing = git.targets?.ok
        ? [git.targets.value.isIgnored(location), targets[at]?.[2] && git.targets.value.isTracked(location)]
        : git.targets?.ok;
      const isHidden =
        raisesGitNotices(project) &&
        git.templates?.ok &&
        git.templates.value.isIgnored(join(templatesRootOf(app), template));
      add(`${location} ${standing} ${isHidden}`, states[at]?.[1]);
    }
  }
  return digest.digest('hex');
}

/** The report of an apply, if nothing has changed since the last clean one. */
export function reportIfUnchanged(options: Options, project: Project): ApplyReport | undefined {
  const file = project.problems.length ? undefined : fileOfNote(project);
  try {
    if (!file || !existsSync(file)) return undefined;
    const note = JSON.parse(readFileSync(file, 'utf8')) as Note;
    const log = new ReadLog(diskFiles(project.cwd));
    log.replay(note.reads);
    const appOf = (index: number): App => note.outputs[index]?.app ?? project.apps[0];
    function statesOf(index: number): TargetState[] {
      const locate = diskLocator(targetRoot(appOf(index))).file;
      return (note.outputs[index]?.targets ?? []).map(([path, , , isKept, access]) => {
        const found = locate(path);
        const existing = found.ok ? found.value.existing : undefined;
        return found.ok && existing && hasAccess(existing, access ?? undefined)
          ? [found.value.location, isKept ? new Uint8Array() : existing.bytes]
          : undefined;
      });
    }
    if (
      !note.hash ||
      note.hash !==
        hashOfAll(options, project, log, note, statesOf, (index, placed) =>
          viewOfSpots(appOf(index), placed, project.env),
        )
    )
      return undefined;
    const targets = note.outputs.flatMap(({ app: { prefix = '', configDir }, name, targets: own }) =>
      own.map(([path, template, , isKept]): TargetReport => ({
        path: prefix + path,
        action: isKept ? 'keep' : 'unchanged',
        app: name,
        template: joinPath(joinPath(configDir, 'files'), template),
        edited: false,
        diff: undefined,
      })),
    );
    return { ...conclude([]), applied: true, ...note.report, targets };
  } catch {
    // A damaged note is as good as none.
    return undefined;
  }
}

/** Whether a run that follows this one would be silent, and would depend on nothing but what a note covers. */
function isRepeatable({ plan, rendering: { model, wanted, workspace } }: PlannedOutput): boolean {
  const runsOrHides = model.annotations.some(
    ({ key, value }) => key === 'command' || (key === 'file' && mayHoldTags(String(value))),
  );
  const isPlain = ({ action, target, path, shown }: Step): boolean =>
    action !== 'orphan' &&
    withoutPrefix(plan.output.app, shown) === filePathOf(path) &&
    !target?.template.settings.owner &&
    !target?.template.settings.group;
  return (
    !runsOrHides &&
    !wanted.notices.length &&
    !wanted.folders.length &&
    !workspace.options.layers?.length &&
    plan.steps.every(isPlain)
  );
}

/** The caller holds the locks, and has carried the plans out with no problem. */
export function noteCleanRun(
  { options, project }: Workspace,
  log: ReadLog,
  outputs: readonly PlannedOutput[],
  report: Note['report'],
): void {
  const file = fileOfNote(project);
  if (!file || log.partial || !outputs.every(isRepeatable) || !existsSync(dirname(file))) return;
  const stepsOf = (index: number): (Step & { readonly target: Target })[] =>
    (outputs[index]?.plan.steps ?? []).flatMap((step) =>
      step.target && !step.target.partOf ? { ...step, target: step.target } : [],
    );
  const isKept = ({ target }: Step): boolean => target?.template.settings.overwrite === false && !target.parts;
  const note: Note = {
    reads: [...log.reads],
    variables: [
      ...new Set([
        ...project.declared.flatMap(({ env = [] }) => env),
        ...outputs.flatMap(({ rendering }) => [...rendering.model.metadata.values()].flatMap(({ env }) => env ?? [])),
      ]),
    ],
    outputs: outputs.map(
      (
        {
          plan: {
            output: {
              app: { declared, ...app },
            },
          },
        },
        index,
      ) => ({
        app,
        name: declared?.name,
        targets: stepsOf(index).map((step): NotedTarget => {
          const {
            secret,
            template: {
              path,
              settings: { mode },
            },
          } = step.target;
          return mode === undefined
            ? [step.path, path, secret, isKept(step)]
            : [step.path, path, secret, isKept(step), { mode }];
        }),
      }),
    ),
    report,
  };
  // What was written counts, and not what is there by now.
  const statesOf = (index: number): TargetState[] =>
    stepsOf(index).map((step) => [step.location, (!isKept(step) && bytesOf(step)) || new Uint8Array()]);
  const text = JSON.stringify({
    ...note,
    hash: hashOfAll(
      options,
      project,
      log,
      note,
      statesOf,
      (index) => outputs[index]?.git() ?? { targets: undefined, templates: undefined },
    ),
  });
  const before = bytesOrNone(file);
  const existing = typeof before === 'string' ? undefined : { bytes: before };
  // If it cannot be written, the next run is only slower.
  if (!existing || !sameBytes(existing.bytes, Buffer.from(text)))
    Transaction.run((transaction) =>
      transaction.commit({ location: file, file, bytes: Buffer.from(text), existing, mode: 0o600 }),
    );
}
