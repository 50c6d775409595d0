import { asBuffer, parseStrictJson } from '@overmodel/text';

export const JOURNAL = 'pending.json';

/** What a transaction is in the middle of. It exists only until that one, or the next, finishes. */
export interface Journal {
  /** Temporary files, from the target dir. */
  readonly temporary: readonly string[];
  /** Contents that may be replaced without further ado: they are recorded, or backed up. */
  readonly replacing: readonly Passing[];
  /** The files of an edit, such as a rename. They are right only together. */
  readonly together?: readonly JointFile[];
  /** Their copies are all made, so some of them may have been replaced. */
  readonly isReplacing?: boolean;
}

export interface Passing {
  /** An `ownedKey`. */
  readonly path: string;
  readonly hash: string;
  /** It is a write in place that lacks only its last step: the file has to be cut to this length. */
  readonly length?: number;
}

export interface JointFile {
  /** From the target dir. A model file may lie outside it. */
  readonly path: string;
  /** Each is missing where the file does not exist, before or after. */
  readonly old?: JointVersion;
  readonly new?: JointVersion;
}

export interface JointVersion {
  readonly hash: string;
  /** The name of the temporary file beside it that has this content. */
  readonly copy: string;
}

function readJointFile({ path, old, new: next }: JointFile): JointFile {
  const read = (version?: JointVersion): JointVersion | undefined =>
    version && { hash: String(version.hash), copy: String(version.copy) };
  return { path: String(path), old: read(old), new: read(next) };
}

/** A journal that a power cut mangled is as good as none: the worst that follows is a stop for drift. */
export function parseJournal(text: string): Journal {
  try {
    const { temporary, replacing, together, isReplacing } = JSON.parse(text) as Journal;
    return {
      temporary: temporary.map(String),
      replacing: replacing.map(({ path, hash, length }) => ({ path, hash, length })),
      together: together?.map(readJointFile),
      isReplacing: isReplacing === true,
    };
  } catch {
    return { temporary: [], replacing: [] };
  }
}

/** The targets whose `after` has yet to succeed. It holds no command, so it can make none run. */
export const DUE = 'after.json';

export interface Due {
  readonly path: string;
  /** Whose `files.yaml` has the command, as the record spells it. Release 2.1.0 did not note that. */
  readonly configDir?: string;
}

export function parseDue(bytes: Uint8Array | undefined): Due[] {
  const entries = bytes && parseStrictJson(asBuffer(bytes).toString());
  if (!Array.isArray(entries)) return [];
  const owned = entries
    .filter((one) => typeof one?.configDir === 'string')
    .map(({ path, configDir }) => ({ path: String(path), configDir }));
  const known = new Set(owned.map(({ path }) => path));
  return [...owned, ...entries.filter((one) => typeof one === 'string' && !known.has(one)).map((path) => ({ path }))];
}

/** Each path also stands alone, which is all that 2.1.0 reads. */
export function formatDue(all: readonly Due[]): string {
  const entries = [...all.map(({ path }) => path), ...all.filter(({ configDir }) => configDir !== undefined)];
  return `[${[...new Set(entries.map((entry) => JSON.stringify(entry)))].join()}]`;
}

/** What is left of a journal for the next apply, once an edit is through. Nothing if it can go. */
export function withoutEdit(journal: Journal | undefined): Journal | undefined {
  return journal?.replacing.length ? { temporary: [], replacing: journal.replacing } : undefined;
}
