import { basename, dirname, join, resolve } from 'node:path';
import type { Environment } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { findUpward, isInside } from '../machine/paths';
import { checkOut } from './blobs';
import { fieldsOf, findRepository, type Repository } from './git';
import { listCommit, type Listed, listIndex, SUBMODULE, SYMLINK } from './listing';
import { movedSubmodules } from './submodules';

interface Stored extends Listed {
  readonly repository: Repository;
}

/** The files of a commit, or of the index, as a checkout would give them. Paths are absolute. */
export class Tree {
  readonly blobs = new Map<string, Stored>();
  readonly folders = new Map<string, Set<string>>();
  /** What git cannot give, and is read from the work tree instead: ignored files, and the submodules of `unreadSubmodules`. */
  readonly onDisk = new Set<string>();
  /** Those that are not checked out, or lack the commit that they are pinned to. */
  readonly unreadSubmodules: string[] = [];
  /** Those of the files that were read which have a merge conflict. */
  readonly unmerged = new Set<string>();
  private readonly submodules = new Map<string, string>();
  /** A submodule that has moved since is read where it lies now, as if its old path were a symlink. */
  private readonly moved = new Map<string, string>();
  private readonly unlisted: Repository[] = [];
  private readonly contents = new Map<string, Buffer | undefined>();

  private constructor(
    readonly repository: Repository,
    private readonly env: Environment,
  ) {}

  /** With no commit, the index. Nothing if git refuses. */
  static open(repository: Repository, commit: string | undefined, env: Environment): Tree | undefined {
    const tree = new Tree(repository, env);
    return tree.add(repository, commit) ? tree : undefined;
  }

  /** Gets ready for these files and folders to be read: with what git ignores in them, and their submodules at any depth. */
  include(roots: readonly string[]): void {
    this.openSubmodules(roots);
    for (const repository of this.unlisted.splice(0)) this.addIgnored(repository);
    this.read([...this.blobs.keys()].filter((path) => roots.some((root) => isInside(root, path))));
  }

  openSubmodules(roots: readonly string[]): void {
    for (const [path, commit] of this.submodules) {
      if (!roots.some((root) => isInside(root, path) || isInside(path, root))) continue;
      this.submodules.delete(path);
      const inner = findRepository(path, this.env);
      this.addToFolders(path);
      if (inner?.root === path && this.add(inner, commit)) continue;
      this.unreadSubmodules.push(path);
      this.onDisk.add(path);
    }
  }

  isOnDisk(path: string): boolean {
    return findUpward(path, (entry) => this.onDisk.has(entry)) !== undefined;
  }

  has(path: string): boolean {
    return this.blobs.has(path) || this.folders.has(path);
  }

  /** Where a stored symlink points. Nothing for anything else. */
  linkAt(path: string): string | undefined {
    const [pointed] = this.blobs.get(path)?.mode === SYMLINK ? this.read([path]) : [];
    return pointed ? resolve(dirname(path), pointed.toString()) : this.moved.get(path);
  }

  read(paths: readonly string[]): (Buffer | undefined)[] {
    const unread = new Map<Repository, Map<string, Stored>>();
    for (const path of paths) {
      const blob = this.contents.has(path) ? undefined : this.blobs.get(path);
      if (blob?.isUnmerged) this.unmerged.add(path);
      if (blob) getOrAdd(unread, blob.repository, () => new Map<string, Stored>()).set(path, blob);
    }
    for (const [repository, blobs] of unread) {
      const contents = checkOut(repository, [...blobs.values()]);
      [...blobs.keys()].forEach((path, index) => this.contents.set(path, contents[index]));
    }
    return paths.map((path) => this.contents.get(path));
  }

  private add(repository: Repository, commit: string | undefined): boolean {
    const entries = commit ? listCommit(repository, commit) : listIndex(repository);
    if (!entries) return false;
    const moves =
      commit && entries.some(({ mode }) => mode === SUBMODULE) ? movedSubmodules(repository, commit) : undefined;
    for (const entry of entries) {
      const location = join(repository.root, entry.path);
      if (entry.mode === SUBMODULE) {
        const now = join(repository.root, moves?.get(entry.path) ?? entry.path);
        this.submodules.set(now, entry.id);
        if (now !== location) this.moved.set(location, now);
      } else {
        this.blobs.set(location, { ...entry, repository });
        this.addToFolders(location);
      }
    }
    this.unlisted.push(repository);
    return true;
  }

  private addIgnored(repository: Repository): void {
    const listing = repository.git(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
    const ignored = fieldsOf(listing)
      .map((path) => resolve(repository.root, path))
      .filter((path) => !this.has(path));
    for (const path of ignored) {
      this.onDisk.add(path);
      this.addToFolders(path);
    }
  }

  private addToFolders(path: string): void {
    const folder = dirname(path);
    if (!this.folders.has(folder) && folder !== this.repository.root) this.addToFolders(folder);
    getOrAdd(this.folders, folder, () => new Set()).add(basename(path));
  }
}
