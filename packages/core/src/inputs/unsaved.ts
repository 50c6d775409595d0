// The disk as an editor sees it.
import { basename, dirname } from 'node:path';
import type { Content, Files } from '@overmodel/model';
import { canEncode, decode, encode } from '@overmodel/text';
import { locationOrAsGiven, pathKey } from '../machine/paths';
import { isRereadable } from '../machine/rereadable';

/** The same for every spelling of an absolute path. */
export const fileKey = (path: string): string => pathKey(locationOrAsGiven(path));

/** A file that is open in an editor. */
export interface OpenText {
  readonly path: string;
  readonly text: string;
}

/** By `fileKey`. */
export type OpenTexts = Pick<ReadonlyMap<string, OpenText>, 'get' | 'values'>;

function readOrNothing(disk: Files, file: string): Content | undefined {
  try {
    return disk.read(file, Infinity);
  } catch {
    return undefined;
  }
}

/** In the encoding that its file has, as the editor would save it. */
function asSaved(text: string, saved: Content | undefined): Content {
  const decoded = saved && decode(saved.bytes);
  if (saved && decoded?.text === text) return saved;
  const bytes = decoded && canEncode(text, decoded.encoding) ? encode(text, decoded.encoding) : Buffer.from(text);
  return { executable: false, ...saved, bytes, size: bytes.length };
}

export function withUnsaved(disk: Files, texts: OpenTexts): Files {
  return {
    ...disk,
    list(folder) {
      const entries = disk.list(folder);
      const [key, names] = [fileKey(disk.absolute(folder)), new Set(entries.map(({ name }) => pathKey(name)))];
      const added = [...texts.values()].filter(
        ({ path }) => !names.has(pathKey(basename(path))) && fileKey(dirname(path)) === key,
      );
      return [...entries, ...added.map(({ path }) => ({ name: basename(path), folder: false, link: false }))];
    },
    read(file, mostBytes) {
      // To open a pipe would wait for ever.
      if (!isRereadable(disk.absolute(file))) throw new Error('it is no ordinary file');
      const open = texts.get(fileKey(disk.absolute(file)));
      return open ? asSaved(open.text, readOrNothing(disk, file)) : disk.read(file, mostBytes);
    },
  };
}
