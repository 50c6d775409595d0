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
import { forgetNamedPipes } from '@overmodel/model';
import { applyProject } from '../apply/apply';
import { preview } from '../diff/diff';
import { importPatterns as importByKey } from '../import/by-key/import-patterns';
import type { ImportSummary } from '../import/by-key/summary';
import type { GivenCopy } from '../import/copy/copies';
import { importCopies } from '../import/copy/import';
import { rekeyValues } from '../rekey/rekey';
import { renameVariable } from '../rename/rename';
import { setValues } from '../set/set';
import { unsetValues } from '../unset/unset';
import type { Notice, Problem, WithNotices } from './findings';
import { resolveIn, type RenderOptions, type ResolvedModel } from './resolved-model';
import { watchResolved, type ModelEvent, type ModelWatch } from './watch-model';

export type { TargetReport } from '@overmodel/core';
export type { ImportedFile, ImportedVariable } from '../import/by-key/summary';
export type { Explanation } from '../explain/explain';
export type { ExtraLayer, ModelOptions } from '@overmodel/core';
export { OvermodelError, type NameOf, type RenderOptions, type ResolvedModel, type ValueAt } from './resolved-model';

export type { ModelEvent, ModelWatch } from './watch-model';
export type { Notice, Problem } from './findings';

// The items are spelled out: under `declaration`, a program cannot export a copy of a report if it cannot name them.
export interface ApplyReport
  extends Omit<OwnApplyReport, 'problems' | 'notices' | 'outputs' | 'test' | 'after' | 'hosts'>, WithNotices {
  readonly problems: readonly Problem[];
  /** Only in a project with `apps`. */
  readonly outputs?: readonly { readonly app: string; readonly targetDir: string; readonly rules: readonly string[] }[];
  /** The commands that `files.yaml` asks for after these changes. */
  readonly after?: readonly {
    readonly command: readonly string[];
    readonly targetDir: string;
    /** None in a plan. */
    readonly ok?: boolean;
  }[];
  /** The commands of `test` that these changes have to pass. */
  readonly test?: ApplyReport['after'];
  /** Only for an apply that reaches hosts: each machine, in the order in which they are written. */
  readonly hosts?: readonly {
    /** As `user@host`. None for this machine. */
    readonly host?: string;
    readonly state: 'done' | 'put-back' | 'failed' | 'not-reached';
    /** Its plan was carried out. */
    readonly written?: boolean;
  }[];
}

/** What a call of `plan` or `apply` gives. It can be passed to whatever requires `notices`. */
type FullReport = ApplyReport & { readonly notices: readonly Notice[] };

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
  /** Reaches the hosts that those name. */
  readonly remote?: boolean;
}

/** Every call of the library starts here. */
function withLayers({ configDir, ...rest }: ApplyOptions, layers: readonly ExtraLayer[]): Options {
  forgetNamedPipes();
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

// A call takes the first signature, and `ReturnType` the second, which mocking libraries go by. TypeScript compares
// overloads with `any` for a type parameter, so `Full` lets a function that gives a plain report be a `typeof apply`.
// Both signatures declare it, or the parameter of such a function would get no type.

/** What `apply` would do, with diffs. Problems are in the report, not thrown. */
export function plan<Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<Full>;
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export function plan<_Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<ApplyReport>;
export async function plan(options: ApplyOptions = {}): Promise<FullReport> {
  return preview(await fetchLayers(options), { ...options, diffs: true });
}

/** Writes all the targets, or none. Problems are in the report, not thrown. */
export function apply<Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<Full>;
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export function apply<_Full extends FullReport = FullReport>(options?: ApplyOptions): Promise<ApplyReport>;
export async function apply(options: ApplyOptions = {}): Promise<FullReport> {
  return applyProject(await fetchLayers(options), options);
}

export type { FileEdit } from '@overmodel/core';
export type { GivenCopy } from '../import/copy/copies';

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
  /** Tags in the values are stored as tags, and not as text. */
  readonly reference?: boolean;
}

export interface UnsetOptions extends Omit<SetOptions, 'new' | 'secret' | 'reference'> {
  /** Takes the names, with their metadata, out of every layer. */
  readonly everywhere?: boolean;
}

export interface RenameOptions extends EditOptions {
  /** The new name may exist, if it has the same value under all rules. The old variable then goes. */
  readonly merge?: boolean;
  /** A shared model has the new name already. Only this project's own overrides and uses are renamed. */
  readonly follow?: boolean;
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

export function unset(names: readonly string[], options: UnsetOptions = {}): Promise<EditReport> {
  return unsetValues(withLayers(options, []), names);
}

export function rename(from: string, to: string, options: RenameOptions = {}): Promise<EditReport> {
  return renameVariable(withLayers(options, []), from, to);
}

export function rekey(options: EditOptions & { readonly stale?: boolean } = {}): Promise<EditReport> {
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

export interface ImportOptions extends EditOptions {
  /** Makes this one target from the copies, in place of leaving each where it is. */
  readonly as?: string;
  /** Globs of files that are no copies. */
  readonly exclude?: readonly string[];
}

export interface ImportReport extends EditReport, ImportSummary {}

/** Makes apps, templates and layers from the copies that patterns such as `config.{environment}.json` find. */
export function importPatterns(patterns: readonly string[], options: ImportOptions = {}): Promise<ImportReport> {
  return importByKey(withLayers(options, []), patterns);
}
