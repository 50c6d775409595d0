import { posix } from 'node:path';
import { isFolder, type Files } from '@overmodel/model';
import { canEncode, encode, error, placeOf, type Flaw, type Problem, type Result } from '@overmodel/text';
import type { Inputs } from '../inputs/inputs';
import { isInside, realLocation, relativePath } from '../machine/paths';
import { sharedText } from '../wanted/parts/read-parts';

/** The files of a project as they would be after some edits. Nothing is written. */
export class Draft {
  /** By the path from `cwd`. No bytes for a file that goes. */
  readonly changes = new Map<string, { readonly bytes: Uint8Array | undefined; readonly movedFrom?: string }>();
  readonly disk: Files;

  constructor(private readonly inputs: Inputs) {
    this.disk = inputs.files;
  }

  /** Nothing if the file does not exist. */
  read(file: string): Uint8Array | undefined {
    if (this.changes.has(file)) return this.changes.get(file)?.bytes;
    return this.exists(file) ? this.disk.read(file, Infinity).bytes : undefined;
  }

  private exists(file: string): boolean {
    if (!this.inputs.mounts.locate(file)) return this.inputs.exists(file);
    const folder = posix.dirname(file);
    return isFolder(this.disk, folder) && this.disk.list(folder).some(({ name }) => name === posix.basename(file));
  }

  write(file: string, bytes: Uint8Array | undefined, movedFrom?: string): void {
    this.changes.set(file, { bytes, movedFrom });
  }

  /** Gives a function that takes back every change made from now on. */
  checkpoint(): () => void {
    const kept = new Map(this.changes);
    return () => {
      this.changes.clear();
      for (const [file, change] of kept) this.changes.set(file, change);
    };
  }

  /** Changes a file's text, and keeps its encoding. A file that does not exist is empty. */
  edit(file: string, change: (text: string) => Result<string, Flaw>): Problem[] {
    const decoded = sharedText(this.read(file) ?? new Uint8Array());
    const text = decoded.ok ? decoded.value.text : '';
    const refuse = ({ offset, cause }: Flaw): Problem[] => [
      error('not-editable', `This file cannot be edited: ${cause}`, {
        ...placeOf({ file, text }, offset),
        hint: 'Make the change by hand.',
      }),
    ];
    if (!decoded.ok) return refuse(decoded.error);
    const { encoding } = decoded.value;
    const changed = change(text);
    if (!changed.ok) return refuse(changed.error);
    if (!canEncode(changed.value, encoding))
      return refuse({ offset: 0, cause: 'its encoding lacks a character of the value' });
    if (changed.value !== text) this.write(file, encode(changed.value, encoding));
    return [];
  }

  /** The disk, with the changes so far. */
  files(): Files {
    const { disk, inputs } = this;
    const changed = new Map([...this.changes].map(([file, { bytes }]) => [disk.absolute(file), bytes]));
    const holdsNew = (path: string): boolean =>
      [...changed].some(([location, bytes]) => bytes && isInside(path, location));
    return {
      absolute: disk.absolute,
      isDrafted: (file) => changed.has(disk.absolute(file)),
      realPath: (path) => realLocation(disk.absolute(path)),
      list(folder) {
        const path = disk.absolute(folder);
        const isOnlyInDraft = !inputs.exists(path) && !changed.has(path) && holdsNew(path);
        const listed = isOnlyInDraft ? [] : disk.list(folder);
        const entries = new Map(listed.map((entry) => [entry.name, entry]));
        for (const [location, bytes] of changed) {
          if (!isInside(path, location)) continue;
          const [name = '', ...deeper] = relativePath(path, location).split('/');
          if (name && bytes && !entries.has(name)) entries.set(name, { name, folder: deeper.length > 0, link: false });
          if (name && !bytes && !deeper.length) entries.delete(name);
        }
        return [...entries.values()];
      },
      read(file, mostBytes) {
        const bytes = changed.get(disk.absolute(file));
        return bytes ? { bytes, size: bytes.length, executable: false } : disk.read(file, mostBytes);
      },
    };
  }
}
