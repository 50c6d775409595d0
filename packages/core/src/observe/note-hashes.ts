// All that an apply depends on. A new input has to be in one of these hashes.
import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import { KEY_VARIABLES, keyFiles } from '@overmodel/model';
import type { ReadLog } from '../inputs/inputs';
import { isRereadable } from '../inputs/rereadable';
import { recordedConfigDir, statePath } from '../project/app';
import type { Options } from '../project/options';
import type { Project } from '../project/project';
import { COMMITTED, LOCAL } from '../record/format';
import { DUE, JOURNAL } from '../record/journal';
import { bytesOrFailure, type CleanRun, type NotedOutput, type NotedTarget } from '../record/note';
import { raisesGitNotices, templatesRootOf, type GitViews } from './git-view';

/** The bundler fills it in. */
declare const OVERMODEL_BUILD: string | undefined;

/** A target as it lies on the disk. One that is the user's counts as empty. */
export interface TargetState extends NotedTarget {
  readonly location: string;
  readonly bytes: Uint8Array;
}

export interface OutputState extends NotedOutput {
  readonly targets: readonly TargetState[];
}

const STATE_FILES = [COMMITTED, LOCAL, JOURNAL, DUE, '.gitignore', '.gitattributes'];

function hashOfParts(parts: readonly (string | Uint8Array | undefined)[]): string {
  const digest = createHash('sha256');
  for (const part of parts) digest.update(`${part?.length}:`).update(part ?? '');
  return digest.digest('hex');
}

/**
 * The run's own rules are left out: `check` takes others, and looks for the output that has them.
 * Nothing if a key comes through a pipe.
 */
export function hashOfInputs(options: Options, project: Project, log: ReadLog, run: CleanRun): string | undefined {
  const { cwd, env } = project;
  const keys = keyFiles(env, options.identityFiles).map((file) => resolve(cwd, file));
  if (!keys.every(isRereadable)) return undefined;
  const settings = [
    typeof OVERMODEL_BUILD === 'string' ? OVERMODEL_BUILD : '',
    process.version,
    { ...options, env: undefined, rules: undefined },
    { ...project, env: undefined, given: undefined },
  ];
  return hashOfParts([
    JSON.stringify(settings, (_key, value: unknown) => (value instanceof Map ? [...value] : value)),
    JSON.stringify([run.variables, run.given, run.outputs, run.report]),
    log.hash(),
    ...[...run.variables, ...KEY_VARIABLES].map((name) => env[name]),
    ...keys.map(bytesOrFailure),
  ]);
}

export function hashOfTargets(outputs: readonly OutputState[]): string {
  return hashOfParts(
    outputs.flatMap(({ app, targets }) => [
      recordedConfigDir(app),
      ...STATE_FILES.map((name) => bytesOrFailure(resolve(app.cwd, statePath(app, name)))),
      targets.map(({ location }) => location).join('\0'),
      ...targets.map(({ bytes }) => bytes),
    ]),
  );
}

/** What git makes of the targets decides which are in the committed record, and may raise a notice. */
export function hashOfGit(
  project: Project,
  outputs: readonly OutputState[],
  viewOfOutput: (output: OutputState, index: number) => GitViews | undefined,
): string {
  return hashOfParts(
    outputs.map((output, index) => {
      const { targets, templates } = viewOfOutput(output, index) ?? {};
      const templatesRoot = templatesRootOf(output.app);
      const isIgnored = (template: string): boolean | undefined =>
        raisesGitNotices(project) && templates?.ok && templates.value.isIgnored(join(templatesRoot, template));
      const standings = output.targets.map(({ location, template, secret }) => [
        targets?.ok && [targets.value.isIgnored(location), secret && targets.value.isTracked(location)],
        isIgnored(template),
      ]);
      return [isIgnored(''), ...standings].join(';');
    }),
  );
}
