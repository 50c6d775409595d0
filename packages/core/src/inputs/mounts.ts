// A file of a git source has the path `(git)/NAME/…`, from any folder and at any commit. So messages name no cache, and
// two commits of a source are compared file by file.
import { isAbsolute, join } from 'node:path';
import type { Files } from '@overmodel/model';
import type { SourceFiles } from '../git/source-files';
import { isInside, relativePath } from '../machine/paths';

const TOP = '(git)';

export const rootOfSource = (name: string): string => `${TOP}/${name}`;

interface Mounted {
  readonly name: string;
  readonly files: SourceFiles;
  /** From the top of the source. */
  readonly path: string;
}

export class Mounts {
  private readonly byName = new Map<string, SourceFiles>();

  constructor(private readonly cwd: string) {}

  add(name: string, files: SourceFiles): void {
    this.byName.set(name, files);
  }

  /** Nothing for a path outside every source. */
  locate(given: string): Mounted | undefined {
    if (!this.byName.size || !given.includes(TOP)) return undefined;
    const isBelow = isAbsolute(given) && isInside(join(this.cwd, TOP), given);
    const [top, name = '', ...rest] = (isBelow ? relativePath(this.cwd, given) : given).split(/[/\\]/);
    const files = top === TOP ? this.byName.get(name) : undefined;
    return files && { name, files, path: rest.join('/') };
  }

  /** These files, with those of the sources among them. */
  over(others: Files): Files {
    const on = <T>(path: string, use: (files: Files, path: string) => T): T => {
      const mounted = this.locate(path);
      return mounted ? use(mounted.files, mounted.path) : use(others, path);
    };
    return {
      absolute: (path) => on(path, (files, own) => files.absolute(own)),
      realPath: (path) => on(path, (files, own) => files.realPath(own)),
      list: (path) => on(path, (files, own) => files.list(own)),
      read: (path, mostBytes) =>
        others.isDrafted?.(path) ? others.read(path, mostBytes) : on(path, (files, own) => files.read(own, mostBytes)),
    };
  }
}
