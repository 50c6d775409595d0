// The library. Everything exported here is a promise to its users. Nothing here prints or exits.
import type { ApplyReport } from './operations/apply';
import * as operation from './operations/apply';
import type { Choices } from './plan/plan';
import type { ExtraLayer, ModelOptions, Options } from './project/options';
import { bareProject } from './project/project';
import { openWorkspace } from './project/workspace';
import { resolveIn, type RenderOptions, type ResolvedModel } from './resolved-model';

export type { Problem } from '@overmodel/render';
export type { ApplyReport, TargetReport } from './operations/apply';
export type { Explanation } from './operations/explain';
export type { ExtraLayer, ModelOptions } from './project/options';
export { OvermodelError, type NameOf, type RenderOptions, type ResolvedModel, type ValueAt } from './resolved-model';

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

/** Renders a template from plain values. It reads no file. */
export function render(template: string, values: object, options?: RenderOptions): string {
  return resolveIn(openWorkspace({ layers: [{ name: 'values', values }] }, bareProject())).render(template, options);
}

/** What `apply` would do, with diffs. Problems are in the report, not thrown. */
export async function plan(options: ApplyOptions = {}): Promise<ApplyReport> {
  return operation.preview(openWorkspace(await fetchLayers(options)), { ...options, diffs: true });
}

/** Writes all the targets, or none. Problems are in the report, not thrown. */
export async function apply(options: ApplyOptions = {}): Promise<ApplyReport> {
  return operation.apply(openWorkspace(await fetchLayers(options)), options);
}
