import { joinPath, type Files } from '@overmodel/model';
import { errorCode } from '@overmodel/text';
import { createHash, type Hash } from 'node:crypto';
import { isRereadable } from './rereadable';

/** A call of `Files`: its method's first letter, and then its path. */
export type FileRead = string;

/** Files that note what is asked of them, and hash every answer. */
export class ReadLog {
  readonly reads = new Set<FileRead>();
  readonly files: Files;
  private readonly digest: Hash = createHash('sha256');
  /** Some file was too large to be read whole. */
  private partial = false;
  /** Those that a listing showed to be ordinary files, which saves asking about each. */
  private readonly plain = new Set<string>();

  constructor(disk: Files) {
    this.files = {
      absolute: disk.absolute,
      realPath: (path) =>
        this.note(
          `p${path}`,
          () => disk.realPath(path),
          (real) => [real],
        ),
      list: (folder) =>
        this.note(
          `l${folder}`,
          () => {
            const entries = disk.list(folder);
            for (const { name, plain } of entries) if (plain) this.plain.add(joinPath(folder, name));
            return entries;
          },
          (entries) => [
            entries
              .map(({ name, folder: isFolder, link }) => `${name}/${isFolder}${link}`)
              .sort()
              .join('/'),
          ],
        ),
      read: (file, mostBytes) => {
        // A size of 0 only asks whether the file is there.
        const content = this.note(
          `${mostBytes ? 'r' : 'e'}${file}`,
          () => disk.read(file, mostBytes),
          ({ bytes, size, executable }) => (mostBytes ? [`${size}${executable}`, bytes] : ['']),
        );
        this.partial ||= mostBytes > 0 && content.size > content.bytes.length;
        return content;
      },
    };
  }

  /** Whether a later run can ask the same, and learn all that this one did. */
  isRepeatable(): boolean {
    return !this.partial && [...this.reads].every((read) => this.isHarmless(read));
  }

  /** Asks the same again, and says whether it could. */
  replay(reads: readonly FileRead[]): boolean {
    for (const read of reads) {
      if (!this.isHarmless(read)) return false;
      const [method, path] = [read.charAt(0), read.slice(1)];
      try {
        if (method === 'l') this.files.list(path);
        else if (method === 'p') this.files.realPath(path);
        else this.files.read(path, method === 'r' ? Infinity : 0);
      } catch {
        // The failure is in the hash.
      }
    }
    return true;
  }

  hash(): string {
    return this.digest.copy().digest('hex');
  }

  private isHarmless(read: FileRead): boolean {
    const path = read.slice(1);
    return !/^[re]/.test(read) || this.plain.has(path) || isRereadable(this.files.absolute(path));
  }

  private note<T>(
    read: FileRead,
    ask: () => T,
    describe: (answer: T) => readonly [facts: string, bytes?: Uint8Array],
  ): T {
    const isFirst = !this.reads.has(read);
    this.reads.add(read);
    try {
      const answer = ask();
      if (isFirst) {
        const [facts, bytes] = describe(answer);
        this.digest.update(`${read}\0${facts}\0`);
        if (bytes) this.digest.update(bytes);
      }
      return answer;
    } catch (cause) {
      if (isFirst) this.digest.update(`${read}\0${errorCode(cause)}\0`);
      throw cause;
    }
  }
}
