import { byCodePoint, error, failure, parseStrictJson, success, type Problem, type Result } from '@overmodel/text';
import { pathFault } from '../machine/target-path';
import { isPartPath, partNameOf, partPath, type PartName } from './owned';

/** Format 2 has entries for parts of files, with `own` and `key`. A record without one is written as format 1. */
const FORMAT_VERSION = 2;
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
  typeof entry.path === 'string' &&
  !pathFault(entry.path, false) &&
  hasOrigin(entry) &&
  (entry.own === undefined || isPart(entry));
const isPart = ({ own, key }: Fields): boolean =>
  typeof own === 'string' &&
  /^[a-z-]+$/.test(own) &&
  Array.isArray(key) &&
  key.length > 0 &&
  key.every((one) => typeof one === 'string');
const isVersion = (version: unknown): boolean => version === 1 || version === 2;

/** In memory, a part has a path of its own. */
function fromStored<Entry extends { readonly path: string }>(fields: Fields): Entry {
  if (fields.own === undefined) return fields as unknown as Entry;
  const { own, key, ...rest } = fields;
  return { ...rest, path: partPath({ file: fields.path, own, key } as PartName) } as unknown as Entry;
}

function toStored(entry: { readonly path: string }): object {
  const part = partNameOf(entry.path);
  return part ? { ...entry, path: part.file, own: part.own, key: part.key } : entry;
}

const versionFor = (entries: readonly { readonly path: string }[]): number =>
  entries.some(({ path }) => isPartPath(path)) ? 2 : 1;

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
    if (isVersion(fields.version) && fields.path === undefined) versioned = true;
    else if (isEntry(fields) && isHash(fields.hash)) entries.push(fromStored(fields));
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
  if (isVersion(fields.version) && isListOf(fields.applied, hasOrigin) && isListOf(fields.targets, isTarget))
    return success({
      applied: fields.applied as Local['applied'],
      targets: (fields.targets as Fields[]).map((entry) => fromStored<LocalEntry>(entry)),
    });
  return failure(
    versionProblem(fields, file) ??
      error('damaged-record', 'The record is damaged', { file, hint: `To go on, ${START_AFRESH}` }),
  );
}

const byPath = <Entry extends { readonly path: string }>(entries: readonly Entry[]): Entry[] =>
  entries.toSorted((a, b) => byCodePoint(a.path, b.path));

/** Git merges changes to two lines only if another lies between them, so each entry follows a line with the version that it needs. */
export function formatCommitted(entries: readonly CommittedEntry[]): string {
  const lines = byPath(entries).map(
    (entry) => `{"version":${versionFor([entry])}}\n${JSON.stringify(toStored(entry))}\n`,
  );
  return [...new Set(lines)].join('') || '{"version":1}\n';
}

/** Whether two committed parts differ only in their line ends, and in how often they give the version. */
export function haveSameEntries(one: string, other: string): boolean {
  const entriesIn = (text: string): string => text.replace(/\r|\{"version":\d+\}\r?\n/g, '');
  return entriesIn(one) === entriesIn(other);
}

export function formatLocal({ applied, targets }: Local): string {
  return `{"version":${versionFor(targets)},"applied":${JSON.stringify(applied)},"targets":[\n${byPath(targets)
    .map((entry) => JSON.stringify(toStored(entry)))
    .join(',\n')}\n]}\n`;
}
