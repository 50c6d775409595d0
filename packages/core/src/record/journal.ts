import { asBuffer, parseStrictJson } from '@overmodel/text';

export const JOURNAL = 'pending.json';

/** What an apply is in the middle of. It exists only until that apply, or the next one, finishes. */
export interface Journal {
  /** Temporary files, from the target dir. */
  readonly temporary: readonly string[];
  /** Contents that may be replaced without further ado: they are recorded, or backed up. */
  readonly replacing: readonly { readonly path: string; readonly hash: string }[];
}

/** A journal that a power cut mangled is as good as none: the worst that follows is a stop for drift. */
export function parseJournal(text: string): Journal {
  try {
    const { temporary, replacing } = JSON.parse(text) as Journal;
    return { temporary: temporary.map(String), replacing: replacing.map(({ path, hash }) => ({ path, hash })) };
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
