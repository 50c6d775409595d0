import { causeOf, errorCode, joinPath } from '@overmodel/model';
import { decode, error, getOrAdd, type Problem } from '@overmodel/render';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Project } from '../project/project';
import { STATE_DIR } from '../templates/target-path';
import {
  COMMITTED,
  LOCAL,
  NO_LOCAL,
  parseCommitted,
  parseLocal,
  type CommittedEntry,
  type Local,
  type LocalEntry,
} from './format';
import { JOURNAL, parseJournal, type Journal } from './journal';

/** All that the record knows of one target. */
export interface Known {
  readonly committed: CommittedEntry[];
  local: LocalEntry | undefined;
}

export interface TargetRecord {
  readonly known: ReadonlyMap<string, Known>;
  readonly applied: Local['applied'];
  /** Left by an apply that was killed. */
  readonly journal: Journal | undefined;
  /** The two parts as they were read; none where a file does not exist. */
  readonly committedBytes: Uint8Array | undefined;
  readonly localBytes: Uint8Array | undefined;
  readonly problems: readonly Problem[];
}

export function statePath({ targetDir }: Project, name: string): string {
  return joinPath(joinPath(targetDir, STATE_DIR), name);
}

export function readRecord(project: Project): TargetRecord {
  const problems: Problem[] = [];
  function read(name: string): Uint8Array | undefined {
    const file = statePath(project, name);
    try {
      return readFileSync(resolve(project.cwd, file));
    } catch (cause) {
      if (errorCode(cause) !== 'ENOENT')
        problems.push(error('unreadable', `The record cannot be read: ${causeOf(cause)}`, { file }));
      return undefined;
    }
  }
  const record = recordFrom(project, read(COMMITTED), read(LOCAL));
  const journal = read(JOURNAL);
  return { ...record, journal: journal && parseJournal(textOf(journal)), problems: [...problems, ...record.problems] };
}

/** Enough to tell whether anything was written since. */
export function localRecordBytes(project: Project): Uint8Array {
  try {
    return readFileSync(resolve(project.cwd, statePath(project, LOCAL)));
  } catch {
    return new Uint8Array();
  }
}

const textOf = (bytes: Uint8Array): string => decode(bytes)?.text ?? '\0';

export function recordFrom(
  project: Project,
  committedBytes: Uint8Array | undefined,
  localBytes?: Uint8Array,
): TargetRecord {
  const committed = committedBytes ? parseCommitted(textOf(committedBytes), statePath(project, COMMITTED)) : [];
  const local = localBytes ? parseLocal(textOf(localBytes), statePath(project, LOCAL)) : NO_LOCAL;
  const { applied, targets } = 'code' in local ? NO_LOCAL : local;
  const known = new Map<string, Known>(targets.map((entry) => [entry.path, { committed: [], local: entry }]));
  for (const entry of 'code' in committed ? [] : committed) {
    getOrAdd(known, entry.path, () => ({ committed: [], local: undefined })).committed.push(entry);
  }
  const problems = [committed, local].filter((part): part is Problem => 'code' in part);
  return { known, applied, journal: undefined, committedBytes, localBytes, problems };
}

/** Whether an apply that was killed was about to replace this content. */
export function isBeingReplaced({ journal }: TargetRecord, path: string, hash: string): boolean {
  return journal?.replacing.some((entry) => entry.path === path && entry.hash === hash) ?? false;
}

/** Whether overmodel wrote this content to the path, or had already backed it up when it was killed. */
export function isRecorded(record: TargetRecord, path: string, hash: string): boolean {
  const { committed = [], local } = record.known.get(path) ?? {};
  const matches = (entry: { readonly hash: string }): boolean => entry.hash === hash;
  return Boolean(local?.outputs.some(matches) || committed.some(matches) || isBeingReplaced(record, path, hash));
}

/** Each set of rules that the target is recorded under, this checkout's first. */
export function recordedRules({ committed, local }: Known): (readonly string[])[] {
  const all = [...(local ? [local] : []), ...committed].map(({ rules }) => rules);
  return [...new Map(all.map((rules) => [rules.join('\0'), rules])).values()];
}

export function configDirOf({ committed, local }: Known): string {
  return (local ?? committed[0]!).configDir;
}
