import { asBuffer, parseStrictJson } from '@overmodel/text';

export const JOURNAL = 'pending.json';

/** What a transaction is in the middle of. It exists only until that one, or the next, finishes. */
export interface Journal {
  /** Temporary files, from the target dir. */
  readonly temporary: readonly string[];
  /** Contents that may be replaced without further ado: they are recorded, or backed up. `path` is an `ownedKey`. */
  readonly replacing: readonly { readonly path: string; readonly hash: string }[];
  /** The files of an edit, such as a rename. They are right only together. */
  readonly together?: readonly JointFile[];
  /** Their copies are all made, so some of them may have been replaced. */
  readonly isReplacing?: boolean;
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
      replacing: replacing.map(({ path, hash }) => ({ path, hash })),
      together: together?.map(readJointFile),
      isReplacing: isReplacing === true,
    };
  } catch {
    return { temporary: [], replacing: [] };
  }
}

/** The paths of the targets whose `after` has yet to succeed. It holds no command, so it can make none run. */
export const DUE = 'after.json';

export function parseDue(bytes: Uint8Array | undefined): string[] {
  const paths = bytes && parseStrictJson(asBuffer(bytes).toString());
  return Array.isArray(paths) ? paths.map(String) : [];
}

/** What is left of a journal for the next apply, once an edit is through. Nothing if it can go. */
export function withoutEdit(journal: Journal | undefined): Journal | undefined {
  return journal?.replacing.length ? { temporary: [], replacing: journal.replacing } : undefined;
}
