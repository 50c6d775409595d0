import { byCodePoint, error, failure, parseStrictJson, success, type Problem, type Result } from '@overmodel/text';
import { pathFault } from '../paths/target-path';

const FORMAT_VERSION = 1;
export const COMMITTED = 'record.jsonl';
export const LOCAL = 'local.json';

/** A line of `record.jsonl` that does not give the version. */
export interface CommittedEntry {
  readonly path: string;
  readonly hash: string;
  readonly rules: readonly string[];
  /** From the target dir. */
  readonly configDir: string;
}

export interface WrittenHash {
  readonly hash: string;
  readonly secret?: true;
}

export interface LocalEntry {
  readonly path: string;
  /** Only where the path holds a secret: the path, masked. */
  readonly shown?: string;
  readonly configDir: string;
  readonly rules: readonly string[];
  /** The hash of the template that made the newest output. */
  readonly template: string;
  /** It had a line in `record.jsonl` when it was written. */
  readonly committed?: true;
  /** Newest first. */
  readonly outputs: readonly WrittenHash[];
}

export interface Local {
  /** The rules of the last apply of each config dir. */
  readonly applied: readonly { readonly configDir: string; readonly rules: readonly string[] }[];
  readonly targets: readonly LocalEntry[];
}

export const NO_LOCAL: Local = { applied: [], targets: [] };

type Fields = Readonly<Record<string, unknown>>;

const isHash = (value: unknown): boolean => typeof value === 'string' && /^[\da-f]{64}$/.test(value);
const isListOf = (value: unknown, holds: (item: Fields) => boolean): boolean =>
  Array.isArray(value) && value.every((item) => item && holds(item));
const hasOrigin = ({ rules, configDir }: Fields): boolean =>
  typeof configDir === 'string' &&
  Array.isArray(rules) &&
  rules.every((rule) => typeof rule === 'string' && rule.includes('='));
// `--prune` removes what the record names, and anyone who can commit can write the record.
const isEntry = (entry: Fields): boolean =>
  typeof entry.path === 'string' && !pathFault(entry.path, false) && hasOrigin(entry);

function parseObject(text: string): Fields {
  return Object(parseStrictJson(text));
}

function versionProblem({ version }: Fields, file: string): Problem | undefined {
  if (typeof version !== 'number' || version <= FORMAT_VERSION) return undefined;
  const message = `This record has format version ${version}, and this overmodel reads up to ${FORMAT_VERSION}`;
  return error('newer-record', message, { file, hint: 'Upgrade overmodel.' });
}

const START_AFRESH =
  'delete it and apply again: a target that the record no longer knows is backed up before it is replaced.';

/** A union merge may leave lines out of order, or two for one path. */
export function parseCommitted(text: string, file: string): Result<CommittedEntry[]> {
  const entries: CommittedEntry[] = [];
  let versioned = false;
  const damaged = (line: number, cause: string): Result<never> =>
    failure(
      error('damaged-record', `The record is damaged: ${cause}`, {
        file,
        line,
        hint: `Restore it from git, or ${START_AFRESH}`,
      }),
    );
  for (const [index, line] of text.split('\n').entries()) {
    if (!line.trim()) continue;
    const fields = parseObject(line);
    const newer = versionProblem(fields, file);
    if (newer) return failure(newer);
    if (fields.version === FORMAT_VERSION && fields.path === undefined) versioned = true;
    else if (isEntry(fields) && isHash(fields.hash)) entries.push(fields as unknown as CommittedEntry);
    else
      return damaged(
        index + 1,
        /^[<=>|]{7}/.test(line)
          ? 'it holds a merge conflict; keep the lines of both sides'
          : 'this line is not an entry',
      );
  }
  return versioned ? success(entries) : damaged(1, 'it does not give its format version');
}

export function parseLocal(text: string, file: string): Result<Local> {
  const fields = parseObject(text);
  const isTarget = (entry: Fields): boolean =>
    isEntry(entry) && isHash(entry.template) && isListOf(entry.outputs, ({ hash }) => isHash(hash));
  if (fields.version === FORMAT_VERSION && isListOf(fields.applied, hasOrigin) && isListOf(fields.targets, isTarget))
    return success(fields as unknown as Local);
  return failure(
    versionProblem(fields, file) ??
      error('damaged-record', 'The record is damaged', { file, hint: `To go on, ${START_AFRESH}` }),
  );
}

function sortedLines(entries: readonly { readonly path: string }[]): string[] {
  return entries.toSorted((a, b) => byCodePoint(a.path, b.path)).map((entry) => JSON.stringify(entry));
}

/** Git merges changes to two lines only if another lies between them, so each entry follows a line with the version. */
export function formatCommitted(entries: readonly CommittedEntry[]): string {
  const version = `{"version":${FORMAT_VERSION}}\n`;
  return [...new Set(sortedLines(entries))].map((line) => `${version}${line}\n`).join('') || version;
}

/** Whether two committed parts differ only in their line ends, and in how often they give the version. */
export function haveSameEntries(one: string, other: string): boolean {
  const entriesIn = (text: string): string => text.replace(/\r|\{"version":\d+\}\r?\n/g, '');
  return entriesIn(one) === entriesIn(other);
}

export function formatLocal({ applied, targets }: Local): string {
  return `{"version":${FORMAT_VERSION},"applied":${JSON.stringify(applied)},"targets":[\n${sortedLines(targets).join(',\n')}\n]}\n`;
}
