import { ruleSetKey, type RuleSet } from '@overmodel/model';
import type { Problem, Result } from '@overmodel/text';
import { DUE, JOURNAL } from '../machine/journal';
import { UNTESTED } from '../machine/untested';
import { statePath, type App } from '../project/app';
import { unfinishedEdit } from '../project/unfinished-edit';
import {
  COMMITTED,
  LOCAL,
  NO_LOCAL,
  parseCommitted,
  parseLocal,
  type CommittedEntry,
  type Local,
  type LocalEntry,
  type Origin,
} from './format';
import { OwnedMap, wholeFile, type Owned, type ReadonlyOwnedMap } from './owned';
import { readStateDir, textOfState, type StateDir } from './state-dir';

/** All that the record knows of one target, or of one part. */
export interface Known {
  readonly committed: readonly CommittedEntry[];
  readonly local: LocalEntry | undefined;
}

export interface TargetRecord {
  readonly known: ReadonlyOwnedMap<Known>;
  readonly applied: Local['applied'];
  /** What it was read from. */
  readonly state: StateDir;
  readonly problems: readonly Problem[];
}

export const RECORD_FILES = [COMMITTED, LOCAL, JOURNAL, DUE, UNTESTED];

export const readRecord = (app: App): TargetRecord => recordIn(readStateDir(app, RECORD_FILES));

export function recordIn(state: StateDir): TargetRecord {
  function parsed<T>(name: string, parse: (text: string, file: string) => Result<T>): T | undefined {
    const bytes = state.files.get(name);
    const result = bytes && parse(textOfState(bytes), statePath(state.app, name));
    if (result?.ok === false) problems.push(result.error);
    return result?.ok ? result.value : undefined;
  }
  const problems = [...state.problems, ...unfinishedEdit(state.app, state.journal)];
  const committed = parsed(COMMITTED, parseCommitted) ?? [];
  const { applied, targets } = parsed(LOCAL, parseLocal) ?? NO_LOCAL;
  const known = new OwnedMap<Known>(targets.map((entry) => [entry.owned, { committed: [], local: entry }]));
  for (const entry of committed) {
    const earlier = known.get(entry.owned);
    known.set(entry.owned, { committed: [...(earlier?.committed ?? []), entry], local: earlier?.local });
  }
  return { known, applied, state, problems };
}

/** Whether an apply has run in this very checkout. */
export const isAppliedHere = ({ state }: TargetRecord): boolean => state.files.has(LOCAL);

/** The files of which the record knows the whole, or a part. */
export const recordedFiles = ({ known }: TargetRecord): Set<string> => new Set(known.keys().map(({ path }) => path));

/** Each set of rules that the target is recorded under, this checkout's first. */
export function recordedRules({ committed, local }: Known): RuleSet[] {
  const entries = local ? [local, ...committed] : committed;
  return [...new Map(entries.map(({ rules }) => [ruleSetKey(rules), rules])).values()];
}

/** This checkout's own entry, if it has one. */
export const originOf = (known: Known | undefined): Origin | undefined => known?.local ?? known?.committed[0];

/** What the record knows of a file, or failing that of a part of it that this config dir owns. */
export function knownOfFile({ known }: TargetRecord, file: string, configDir: string): Known | undefined {
  const isOwnPart = ([{ path }, one]: readonly [Owned, Known]): boolean =>
    path === file && originOf(one)?.configDir === configDir;
  return known.get(wholeFile(file)) ?? [...known].find(isOwnPart)?.[1];
}
