import type { Model } from '@overmodel/model';
import { orBinary, toJson } from '@overmodel/render';
import { distinct, type Problem } from '@overmodel/text';
import type { Options } from './project/options';
import { resolveProject } from './project/project';
import { hashOf } from './record/hash';
import { openResolved, resolvedModelOf, type ResolvedModel } from './resolved-model';
import { leafVariables } from './values/leaves';
import { leavesOf, readVariable } from './values/read-values';
import { InputWatcher, modelInputs } from './watch/input-watcher';
import { openWorkspace } from './workspace/workspace';

/** What `watchModel` tells its listener. */
export type ModelEvent<Config = Record<string, unknown>> =
  | {
      readonly ok: true;
      readonly model: ResolvedModel<Config>;
      /** The names that were added, removed or given another value since the last model. None for the first. */
      readonly changed: readonly string[];
    }
  | { readonly ok: false; readonly problems: readonly Problem<string>[] };

export interface ModelWatch {
  /** Resolves once the listener has had its first call. */
  readonly ready: Promise<void>;
  close(): Promise<void>;
}

/** By name, a text that differs whenever the value does. A variable that is declared without a value has none. */
function fingerprints(model: Model, problems: Problem[]): Map<string, string> {
  const prints = new Map<string, string>();
  for (const { name } of leafVariables(model)) {
    const found = orBinary(model.lookup(name));
    const data =
      found.kind === 'scalar' ? found : found.kind === 'unset' && !found.isNull ? undefined : readVariable(model, name);
    if (data?.kind === 'failed') problems.push(...data.problems);
    else
      for (const [leaf, value] of data ? leavesOf(data, false, name) : [])
        prints.set(leaf, value.kind === 'scalar' && value.bytes ? hashOf(value.bytes) : toJson(value));
  }
  return prints;
}

/** `optionsNow` is asked on every change, so that the caller's own layers are fetched anew. */
export function watchResolved<Config>(
  optionsNow: () => Promise<Options>,
  listener: (event: ModelEvent<Config>) => void,
): ModelWatch {
  const sources = new Set<string>();
  let last: ReadonlyMap<string, string> | undefined;
  let failing = false;
  let closed = false;

  // What the listener throws is the caller's own fault, and must not pass for one of watching.
  function tell(event: ModelEvent<Config>): void {
    failing = !event.ok;
    queueMicrotask(() => closed || listener(event));
  }

  async function round(watcher: InputWatcher): Promise<void> {
    const options = await optionsNow();
    const project = resolveProject(options);
    await watcher.watch(modelInputs(project, options, sources));
    const workspace = openWorkspace(options, project);
    const opened = openResolved(workspace);
    const problems = opened.ok ? [] : [...opened.error];
    const now = opened.ok ? fingerprints(opened.value.model, problems) : new Map<string, string>();
    const known = sources.size;
    for (const file of workspace.sources.filesRead) sources.add(file);
    // A file that was read before it was watched may have changed in between.
    if (sources.size > known) return round(watcher);
    if (!opened.ok || problems.length) return tell({ ok: false, problems: distinct(problems) });
    const changed = last
      ? [...new Set([...now.keys(), ...last.keys()])].filter((name) => now.get(name) !== last?.get(name))
      : [];
    if (!last || failing || changed.length)
      tell({ ok: true, model: resolvedModelOf(workspace, opened.value), changed });
    last = now;
  }

  const watcher = new InputWatcher(round, (problem) => tell({ ok: false, problems: [problem] }));
  return { ready: watcher.start(), close: () => ((closed = true), watcher.close()) };
}
