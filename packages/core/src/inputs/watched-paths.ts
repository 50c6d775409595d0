import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { findUpward, pathKey } from '../machine/paths';
import { STATE_DIR } from '../machine/target-path';
import { isNoTemplate } from './editor-files';
import type { Inputs } from './inputs';

const isNoise = (name: string): boolean => isNoTemplate(name) || name === STATE_DIR || name === 'node_modules';

/** What has to be watched for a list of inputs, as absolute paths. */
export class WatchedPaths {
  private readonly paths = new Set<string>();
  /** Those of them whose listing was read. */
  private readonly folders = new Set<string>();
  private readonly above = new Set<string>();
  /** Each path is watched from a folder above it, so that it is seen again after it is replaced or first made. */
  readonly roots: string[];

  constructor(inputs: Inputs, others: readonly string[]) {
    const all = [...others];
    for (const input of inputs.list()) {
      if (
        input.kind === 'variable' ||
        input.kind === 'prefix' ||
        input.kind === 'command' ||
        input.kind === 'real-path'
      )
        continue;
      // A search for such a file goes up to the root, and those folders are too busy to watch.
      const isSearchAbove =
        input.kind === 'presence' ? input.path.startsWith('../') : basename(input.path) === '.gitmodules';
      if (isSearchAbove || !inputs.isHarmless(input)) continue;
      const path = inputs.files.absolute(input.path);
      all.push(path);
      if (input.kind === 'folder') this.folders.add(pathKey(path));
    }
    for (const path of all) this.paths.add(pathKey(path));
    for (const path of this.paths)
      findUpward(dirname(path), (folder) => this.above.has(folder) || !this.above.add(folder));
    const parents = new Set(all.map(dirname).filter((folder) => !this.folders.has(pathKey(folder))));
    this.roots = [...new Set([...parents].flatMap((folder) => findUpward(folder, existsSync) ?? []))];
  }

  /** Whether the watcher has to look at it at all. */
  includes(path: string): boolean {
    const key = pathKey(path);
    return this.paths.has(key) || this.above.has(key) || (this.folders.has(dirname(key)) && !isNoise(basename(key)));
  }

  /** Of a file that is only listed, the content does not matter. */
  isChangedBy(event: string, path: string): boolean {
    return event === 'change' ? this.paths.has(pathKey(path)) : this.includes(path);
  }

  equals(other: WatchedPaths | undefined): boolean {
    const spell = ({ roots, paths, folders }: WatchedPaths): string =>
      JSON.stringify([roots, [...paths], [...folders]]);
    return other !== undefined && spell(this) === spell(other);
  }
}
