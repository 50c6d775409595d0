import { rulesFrom, ruleTexts, type RuleSet } from '@overmodel/model';
import { error, failure, parseStrictJson, success, type Problem, type Result } from '@overmodel/text';
import { pathFault } from '../machine/target-path';
import { byOwned, isPart, partFrom, storedPart, wholeFile, type Owned, type StoredPart } from './owned';

/** Format 2 has entries for parts of files, with `own` and `key`. A record without one is written as format 1. */
const FORMAT_VERSION = 2;
export const COMMITTED = 'record.jsonl';
export const LOCAL = 'local.json';

/** Which config dir something was written from, and under which rules. */
export interface Origin {
  /** From the target dir. */
  readonly configDir: string;
  readonly rules: RuleSet;
}

/** A line of `record.jsonl` that does not give the version. */
export interface CommittedEntry extends Origin {
  readonly owned: Owned;
  readonly hash: string;
  /** For an owned key whose numbers are not in their shortest form: see `KeyValue`. */
  readonly digits?: string;
  /** For a key in a named item: from which depth of its keys overmodel made what it lies in. The rest is the user's. */
  readonly made?: number;
}

interface WrittenHash {
  readonly hash: string;
  readonly secret?: true;
}

export interface LocalEntry extends Origin {
  readonly owned: Owned;
  /** Only where the path holds a secret: the path, masked. */
  readonly shown?: string;
  /** The hash of the template that made the newest output. */
  readonly template: string;
  /** As in `CommittedEntry`, of the newest output. It is empty for any other key, unless release 2.1.0 wrote it. */
  readonly digits?: string;
  /** As in `CommittedEntry`. */
  readonly made?: number;
  /** It had a line in `record.jsonl` when it was written. */
  readonly committed?: true;
  /** Newest first. */
  readonly outputs: readonly WrittenHash[];
}

export interface Local {
  /** The rules of the last apply of each config dir. */
  readonly applied: readonly Origin[];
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
  (entry.own === undefined || namesPart(entry));
const namesPart = ({ own, key }: Fields): boolean =>
  typeof own === 'string' &&
  /^[a-z-]+$/.test(own) &&
  Array.isArray(key) &&
  key.length > 0 &&
  key.every((one) => typeof one === 'string');
const isVersion = (version: unknown): boolean => version === 1 || version === 2;

const originFrom = ({ configDir, rules }: Fields): Origin => ({
  configDir: configDir as string,
  rules: rulesFrom(rules as string[]),
});

/** The fields have been checked. */
function fromStored<Entry extends CommittedEntry | LocalEntry>({ path, own, key, ...rest }: Fields): Entry {
  const owned = own === undefined ? wholeFile(path as string) : partFrom(path as string, { own, key } as StoredPart);
  return { owned, ...rest, rules: rulesFrom(rest.rules as string[]) } as unknown as Entry;
}

function toStored({ owned, ...rest }: CommittedEntry | LocalEntry): object {
  const stored = { path: owned.path, ...rest, rules: ruleTexts(rest.rules) };
  return isPart(owned) ? { ...stored, ...storedPart(owned) } : stored;
}

const versionFor = (entries: readonly { readonly owned: Owned }[]): number =>
  entries.some(({ owned }) => isPart(owned)) ? 2 : 1;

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
    else if (/^[<=>|]{7}/.test(line))
      return damaged(index + 1, 'it holds a merge conflict; keep the lines of both sides');
    else return damaged(index + 1, 'this line is not an entry');
  }
  return versioned ? success(entries) : damaged(1, 'it does not give its format version');
}

export function parseLocal(text: string, file: string): Result<Local> {
  const fields = parseObject(text);
  const isTarget = (entry: Fields): boolean =>
    isEntry(entry) && isHash(entry.template) && isListOf(entry.outputs, ({ hash }) => isHash(hash));
  if (isVersion(fields.version) && isListOf(fields.applied, hasOrigin) && isListOf(fields.targets, isTarget))
    return success({
      applied: (fields.applied as Fields[]).map(originFrom),
      targets: (fields.targets as Fields[]).map((entry) => fromStored<LocalEntry>(entry)),
    });
  return failure(
    versionProblem(fields, file) ??
      error('damaged-record', 'The record is damaged', { file, hint: `To go on, ${START_AFRESH}` }),
  );
}

/** Git merges changes to two lines only if another lies between them, so each entry follows a line with the version that it needs. */
export function formatCommitted(entries: readonly CommittedEntry[]): string {
  const lines = entries
    .toSorted(byOwned)
    .map((entry) => `{"version":${versionFor([entry])}}\n${JSON.stringify(toStored(entry))}\n`);
  return [...new Set(lines)].join('') || '{"version":1}\n';
}

/** Whether two committed parts differ only in their line ends, and in how often they give the version. */
export function haveSameEntries(one: string, other: string): boolean {
  const entriesIn = (text: string): string => text.replace(/\r|\{"version":\d+\}\r?\n/g, '');
  return entriesIn(one) === entriesIn(other);
}

export function formatLocal({ applied, targets }: Local): string {
  const origins = JSON.stringify(applied.map(({ configDir, rules }) => ({ configDir, rules: ruleTexts(rules) })));
  const lines = targets.toSorted(byOwned).map((entry) => JSON.stringify(toStored(entry)));
  return `{"version":${versionFor(targets)},"applied":${origins},"targets":[\n${lines.join(',\n')}\n]}\n`;
}
