// All that an apply depends on: its inputs, its targets, and what git makes of those.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Layer } from '@overmodel/model';
import type { Inputs } from '../inputs/inputs';
import { recordedConfigDir } from '../project/app';
import type { Project } from '../project/project';
import type { CleanRun, NotedOutput, NotedTarget } from '../record/note';
import { RECORD_FILES } from '../record/record';
import type { StateDir } from '../record/state-dir';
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
  readonly state: StateDir;
}

export const STATE_FILES = [...RECORD_FILES, '.gitignore', '.gitattributes'];

function hashOfParts(parts: readonly (string | Uint8Array | undefined)[]): string {
  const digest = createHash('sha256');
  for (const part of parts) digest.update(`${part?.length}:`).update(part ?? '');
  return digest.digest('hex');
}

/**
 * The options count only by what they came to: the project, and the layers that they give. The run's own rules are
 * left out of that, since `check` takes others, and looks for the output that has them.
 */
export function hashOfInputs(project: Project, extraLayers: readonly Layer[], inputs: Inputs, run: CleanRun): string {
  const settings = { ...project, env: undefined, inputs: undefined, given: undefined };
  return hashOfParts([
    typeof OVERMODEL_BUILD === 'string' ? OVERMODEL_BUILD : '',
    process.version,
    JSON.stringify(settings, (_key, value: unknown) => (value instanceof Map ? [...value] : value)),
    JSON.stringify([extraLayers, run.given, run.outputs, run.report]),
    inputs.hash(),
  ]);
}

export function hashOfTargets(outputs: readonly OutputState[]): string {
  return hashOfParts(
    outputs.flatMap(({ app, targets, state }) => [
      recordedConfigDir(app, state.root),
      ...STATE_FILES.map((name) => state.files.get(name)),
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
