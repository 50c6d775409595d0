// The library. Everything exported here is a promise to its users. Nothing here prints or exits.
import {
  bareProject,
  openWorkspace,
  type ApplyReport as OwnApplyReport,
  type Choices,
  type EditReport as OwnEditReport,
  type ExtraLayer,
  type ModelOptions,
  type Options,
} from '@overmodel/core';
import type { Notice as OwnNotice, Problem as OwnProblem } from '@overmodel/text';
import { applyProject } from '../apply/apply';
import { preview } from '../diff/diff';
import type { GivenCopy } from '../import/copies';
import { importCopies } from '../import/import';
import { rekeyValues } from '../rekey/rekey';
import { renameVariable } from '../rename/rename';
import { setValues } from '../set/set';
import { unsetValues } from '../unset/unset';
import { resolveIn, type RenderOptions, type ResolvedModel } from './resolved-model';
import { watchResolved, type ModelEvent, type ModelWatch } from './watch-model';

export type { TargetReport } from '@overmodel/core';
export type { Explanation } from '../explain/explain';
export type { ExtraLayer, ModelOptions } from '@overmodel/core';
export { OvermodelError, type NameOf, type RenderOptions, type ResolvedModel, type ValueAt } from './resolved-model';

export type { ModelEvent, ModelWatch } from './watch-model';

// To callers a code is any string: a later release adds codes, and their programs must still compile.
export type Problem = OwnProblem<string>;
export type Notice = OwnNotice<string>;

export interface ApplyReport extends Omit<OwnApplyReport, 'problems' | 'notices'> {
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
}

/** A layer, or a function that fetches one. */
export type LayerSource = ExtraLayer | PromiseLike<ExtraLayer> | (() => ExtraLayer | PromiseLike<ExtraLayer>);

export interface ResolveOptions extends ModelOptions {
  /** They beat the model dirs; later ones win. */
  readonly layers?: readonly LayerSource[];
  /** The folder whose `files/` holds the templates. */
  readonly configDir?: string;
}

export interface ResolveSyncOptions extends ResolveOptions {
  readonly layers?: readonly (ExtraLayer | (() => ExtraLayer))[];
}

export interface ApplyOptions extends ResolveOptions, Choices {
  readonly targetDir?: string;
  /** Picks some of the `apps` of `overmodel.yaml`. */
  readonly apps?: readonly string[];
}

function withLayers({ configDir, ...rest }: ApplyOptions, layers: readonly ExtraLayer[]): Options {
  return { ...rest, layers, configDirs: configDir === undefined ? [] : [configDir] };
}

async function fetchLayers(options: ApplyOptions): Promise<Options> {
  return withLayers(
    options,
    await Promise.all((options.layers ?? []).map((source) => (typeof source === 'function' ? source() : source))),
  );
}

/** Reads the model under some rules. Rejects with an `OvermodelError` if a layer, a rule or a required value is wrong. */
export async function resolveModel<Config = Record<string, unknown>>(
  options: ResolveOptions = {},
): Promise<ResolvedModel<Config>> {
  return resolveIn(openWorkspace(await fetchLayers(options)));
}

export function resolveModelSync<Config = Record<string, unknown>>(
  options: ResolveSyncOptions = {},
): ResolvedModel<Config> {
  return resolveIn(
    openWorkspace(
      withLayers(
        options,
        (options.layers ?? []).map((source) => (typeof source === 'function' ? source() : source)),
      ),
    ),
  );
}

/** Calls the listener with the model now, and again after each change to its files that changes a value or brings a problem. */
export function watchModel<Config = Record<string, unknown>>(
  options: ResolveOptions,
  listener: (event: ModelEvent<Config>) => void,
): ModelWatch {
  return watchResolved(() => fetchLayers(options), listener);
}

/** Renders a template from plain values. It reads no file. */
export function render(template: string, values: object, options?: RenderOptions): string {
  return resolveIn(openWorkspace({ layers: [{ name: 'values', values }] }, bareProject())).render(template, options);
}

/** What `apply` would do, with diffs. Problems are in the report, not thrown. */
export async function plan(options: ApplyOptions = {}): Promise<ApplyReport> {
  return preview(await fetchLayers(options), { ...options, diffs: true });
}

/** Writes all the targets, or none. Problems are in the report, not thrown. */
export async function apply(options: ApplyOptions = {}): Promise<ApplyReport> {
  return applyProject(await fetchLayers(options), options);
}

export type { FileEdit } from '@overmodel/core';
export type { GivenCopy } from '../import/copies';

export interface EditReport extends Omit<OwnEditReport, 'problems' | 'notices'> {
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
}

export interface EditOptions extends Omit<ModelOptions, 'set'> {
  readonly configDir?: string;
  readonly apps?: readonly string[];
  /** Gives the report, and writes nothing. */
  readonly dryRun?: boolean;
}

export interface SetOptions extends EditOptions {
  /** The model file to edit. */
  readonly file?: string;
  /** A name that nothing declares is meant. */
  readonly new?: boolean;
  /** Encrypts the values to the layer's recipients. */
  readonly secret?: boolean;
}

// Each of these changes all of its files or none. Problems are in the report, not thrown.

/** Gives variables literal values, in the layer of exactly `rules`. */
export function set(
  values: Readonly<Record<string, string | number | boolean>>,
  options: SetOptions = {},
): Promise<EditReport> {
  return setValues(
    withLayers(options, []),
    Object.entries(values).map(([name, value]) => [name, String(value)]),
  );
}

export function unset(names: readonly string[], options: Omit<SetOptions, 'new' | 'secret'> = {}): Promise<EditReport> {
  return unsetValues(withLayers(options, []), names);
}

export function rename(from: string, to: string, options: EditOptions = {}): Promise<EditReport> {
  return renameVariable(withLayers(options, []), from, to);
}

export function rekey(options: EditOptions = {}): Promise<EditReport> {
  return rekeyValues(withLayers(options, []));
}

/** Makes the template of `target`, and its layers, from a copy for each set of rules. */
export function importFile(
  target: string,
  copies: readonly GivenCopy[],
  options: EditOptions = {},
): Promise<EditReport> {
  return importCopies(withLayers(options, []), target, copies);
}
