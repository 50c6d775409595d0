// After a clean apply, a note says what it read and what it left. While all of that has the same contents, a later run
// knows what the templates give without parsing or rendering anything. The note holds names and hashes, and no value.
import { hash } from 'node:crypto';
import type { RuleSet } from '@overmodel/model';
import type { Input } from '../inputs/inputs';
import type { App } from '../project/app';
import { outputsOf, type RulesUsed } from '../project/outputs';
import { reachedApps, type Project } from '../project/project';

export interface NotedTarget {
  /** From the target dir. */
  readonly path: string;
  /** Below the config dir's `files/`. */
  readonly template: string;
  readonly secret?: true;
  /** It has `overwrite: false`, so its content is the user's. */
  readonly isKept?: true;
  /** What `files.yaml` asks for. */
  readonly mode?: number;
}

export interface NotedOutput {
  readonly app: App;
  /** Under `apps`. */
  readonly name?: string;
  readonly rules: RuleSet;
  readonly targets: readonly NotedTarget[];
}

/** What a clean apply depended on, and what it reported. */
export interface CleanRun {
  readonly inputs: readonly Input[];
  /** The rules as they were typed. */
  readonly given: readonly string[];
  readonly outputs: readonly NotedOutput[];
  readonly report: RulesUsed;
}

export interface Note extends CleanRun {
  /** Each costs more to check than the one before. */
  readonly hashes: Readonly<Record<'inputs' | 'targets' | 'git', string>>;
}

/** Where the note lies. There is one for each config dir, since several may share a target dir. A run that reaches a host has none. */
export function placeOfNote(project: Project): { readonly app: App; readonly name: string } | undefined {
  const apps = reachedApps(project);
  if (apps.some(({ hosts }) => hosts)) return undefined;
  const app = apps[0]?.declared ? outputsOf(project, undefined, apps).outputs[0]?.app : apps[0];
  return app && { app, name: `clean-${hash('sha256', app.configDir).slice(0, 8)}.json` };
}
