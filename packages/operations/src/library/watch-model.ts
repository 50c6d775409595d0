import {
  hashOf,
  InputWatcher,
  leafVariables,
  leavesOf,
  openWorkspace,
  readVariable,
  type Options,
  type Workspace,
} from '@overmodel/core';
import type { Model } from '@overmodel/model';
import { orBinary, toJson } from '@overmodel/render';
import { distinct, failure, success, type Problem, type Result } from '@overmodel/text';
import { openResolved, resolvedModelOf, type ResolvedModel, type SoundModel } from './resolved-model';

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
    if (found.kind === 'unset' && !found.isNull) continue;
    const data = found.kind === 'scalar' ? found : readVariable(model, name);
    if (data.kind === 'failed') problems.push(...data.problems);
    else
      for (const [leaf, value] of leavesOf(data, false, name))
        prints.set(leaf, value.kind === 'scalar' && value.bytes ? hashOf(value.bytes) : toJson(value));
  }
  return prints;
}

interface Reading {
  readonly sound: SoundModel;
  readonly prints: ReadonlyMap<string, string>;
}

function readEverything(workspace: Workspace): Result<Reading, readonly Problem[]> {
  const opened = openResolved(workspace);
  if (!opened.ok) return opened;
  const problems: Problem[] = [];
  const prints = fingerprints(opened.value.model, problems);
  return problems.length ? failure(problems) : success({ sound: opened.value, prints });
}

/** `optionsNow` is asked on every change, so that the caller's own layers are fetched anew. */
export function watchResolved<Config>(
  optionsNow: () => Promise<Options>,
  listener: (event: ModelEvent<Config>) => void,
): ModelWatch {
  let last: ReadonlyMap<string, string> | undefined;
  let failing = false;
  let closed = false;

  // What the listener throws is the caller's own fault, and must not pass for one of watching.
  function tell(event: ModelEvent<Config>): void {
    failing = !event.ok;
    queueMicrotask(() => closed || listener(event));
  }

  async function round(watcher: InputWatcher): Promise<void> {
    const workspace = openWorkspace(await optionsNow());
    const read = readEverything(workspace);
    await watcher.watch(workspace.project.inputs);
    if (!read.ok) return tell({ ok: false, problems: distinct(read.error) });
    const { sound, prints: now } = read.value;
    const changed = last
      ? [...new Set([...now.keys(), ...last.keys()])].filter((name) => now.get(name) !== last?.get(name))
      : [];
    if (!last || failing || changed.length) tell({ ok: true, model: resolvedModelOf(workspace, sound), changed });
    last = now;
  }

  const watcher = new InputWatcher(round, (problem) => tell({ ok: false, problems: [problem] }));
  return { ready: watcher.start(), close: () => ((closed = true), watcher.close()) };
}
