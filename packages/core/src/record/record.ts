import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { causeOf, decode, error, errorCode, success, type Problem } from '@overmodel/text';
import { statePath, type App } from '../project/app';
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
import { DUE, JOURNAL, parseJournal, type Journal } from './journal';
import { filePathOf } from './owned';

/** All that the record knows of one target. */
export interface Known {
  readonly committed: readonly CommittedEntry[];
  readonly local: LocalEntry | undefined;
}

export interface TargetRecord {
  readonly known: ReadonlyMap<string, Known>;
  readonly applied: Local['applied'];
  /** Left by an apply that was killed. */
  readonly journal: Journal | undefined;
  /** The two parts as they were read; none where a file does not exist. */
  readonly committedBytes: Uint8Array | undefined;
  readonly localBytes: Uint8Array | undefined;
  readonly dueBytes?: Uint8Array;
  readonly problems: readonly Problem[];
}

export function readRecord(app: App): TargetRecord {
  const problems: Problem[] = [];
  function read(name: string): Uint8Array | undefined {
    const file = statePath(app, name);
    try {
      return readFileSync(resolve(app.cwd, file));
    } catch (cause) {
      if (errorCode(cause) !== 'ENOENT')
        problems.push(error('unreadable', `The record cannot be read: ${causeOf(cause)}`, { file }));
      return undefined;
    }
  }
  const record = recordFrom(app, read(COMMITTED), read(LOCAL));
  const journal = read(JOURNAL);
  return {
    ...record,
    dueBytes: read(DUE),
    journal: journal && parseJournal(textOf(journal)),
    problems: [...problems, ...record.problems],
  };
}

/** Enough to tell whether anything was written since. */
export function localRecordBytes(app: App): Uint8Array {
  try {
    return readFileSync(resolve(app.cwd, statePath(app, LOCAL)));
  } catch {
    return new Uint8Array();
  }
}

const textOf = (bytes: Uint8Array): string => decode(bytes)?.text ?? '\0';

export function recordFrom(app: App, committedBytes: Uint8Array | undefined, localBytes?: Uint8Array): TargetRecord {
  const committed = committedBytes ? parseCommitted(textOf(committedBytes), statePath(app, COMMITTED)) : success([]);
  const local = localBytes ? parseLocal(textOf(localBytes), statePath(app, LOCAL)) : success(NO_LOCAL);
  const { applied, targets } = local.ok ? local.value : NO_LOCAL;
  const known = new Map<string, Known>(targets.map((entry) => [entry.path, { committed: [], local: entry }]));
  for (const entry of committed.ok ? committed.value : []) {
    const earlier = known.get(entry.path);
    known.set(entry.path, { committed: [...(earlier?.committed ?? []), entry], local: earlier?.local });
  }
  const problems = [committed, local].flatMap((part) => (part.ok ? [] : part.error));
  return { known, applied, journal: undefined, committedBytes, localBytes, problems };
}

/** Each set of rules that the target is recorded under, this checkout's first. */
export function recordedRules({ committed, local }: Known): (readonly string[])[] {
  const all = [...(local ? [local] : []), ...committed].map(({ rules }) => rules);
  return [...new Map(all.map((rules) => [rules.join('\0'), rules])).values()];
}

export function configDirOf({ committed, local }: Known): string | undefined {
  return (local ?? committed[0])?.configDir;
}

/** What the record knows of a file, or failing that of a part of it that this config dir owns. */
export function knownOfFile({ known }: TargetRecord, file: string, configDir: string): Known | undefined {
  return (
    known.get(file) ??
    [...known].find(([path, one]) => filePathOf(path) === file && configDirOf(one) === configDir)?.[1]
  );
}
