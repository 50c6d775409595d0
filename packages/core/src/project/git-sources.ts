// The git sources of a run: which commit of each it reads, and under which name.
import { dirname, resolve } from 'node:path';
import { isFolder, type Files } from '@overmodel/model';
import { error, failure, getOrAdd, once, success, suggest, type Problem, type Result } from '@overmodel/text';
import { commitOfRef, type Fetching } from '../git/fetch';
import { nameOfRemote, readRemote, type Remote } from '../git/remote';
import { openCommit } from '../git/source-cache';
import { filesOfCommit, filesOfFolder } from '../git/source-files';
import type { Inputs } from '../inputs/inputs';
import { rootOfSource } from '../inputs/mounts';
import { lockFileOf, readLock, type Lock, type Pin } from './lock-file';
import type { Options } from './options';
import { fetchProblem, unlockedProblem } from './source-problems';
import type { NamedSource } from './source-settings';

export interface GitSource extends Omit<Pin, 'commit'> {
  /** That of its repository. Its files are shown below `(git)/NAME`. */
  readonly name: string;
  readonly commit?: string;
  /** What `--source` reads in the place of a commit. */
  readonly folder?: string;
}

interface OpenedSource {
  readonly root: string;
  /** Why its commit cannot be fetched. */
  readonly absence?: Problem;
}

/** Nothing for a source that the run leaves out. */
type Opened = Result<OpenedSource | undefined>;

export class GitSources {
  readonly used: GitSource[] = [];
  /** Has the lock, once that has been read. */
  readonly lockFiles: string[] = [];
  private readonly opened = new Map<string, Opened>();
  private readonly remotes = new Map<string, Remote>();
  private readonly fetching: Fetching;
  private readonly lock: () => Lock;

  constructor(
    private readonly cwd: string,
    private readonly options: Options,
    private readonly inputs: Inputs,
    private readonly projectFile: string,
    filesFor: (file: string) => Files,
  ) {
    this.fetching = { cwd, env: options.env ?? process.env, console: options.console };
    this.lock = once(() => {
      const file = lockFileOf(projectFile);
      this.lockFiles.push(file);
      return readLock(filesFor(file), file);
    });
  }

  open(named: NamedSource): Opened {
    const { cwd, projectFile } = this;
    if (this.options.pins === 'none') return success(undefined);
    const { file } = named.place;
    const from = this.remotes.get(this.inputs.mounts.locate(file)?.name ?? '') ?? resolve(cwd, dirname(file));
    const remote = readRemote(named.git, { project: resolve(cwd, dirname(projectFile)), from });
    if (remote.ok)
      return getOrAdd(this.opened, `${remote.value.shown}\0${named.ref}`, () => this.mount(remote.value, named));
    const hint = 'Write https://HOST/PATH, ssh://HOST/PATH, USER@HOST:PATH, or the path of a folder.';
    return failure(error('bad-setting', `This \`git\` ${remote.error}`, { ...named.place, hint }));
  }

  /** For each name of `--source` or of `update` that no source has. */
  unknownNames(): Problem[] {
    const { sourceFolders = [], pins } = this.options;
    if (pins === 'none') return [];
    const names = [...this.remotes.keys()];
    const hint = (name: string): string => (names.length ? suggest(name, names) : 'This project has none.');
    return [...sourceFolders.map(([name]) => name), ...(typeof pins === 'object' ? pins.moved : [])]
      .filter((name) => !names.includes(name))
      .map((name) =>
        // A URL may hold a credential.
        error('usage', `There is no git source called ${/^[\w.~-]+$/.test(name) ? name : 'that'}`, {
          hint: hint(name),
        }),
      );
  }

  private mount(remote: Remote, named: NamedSource): Opened {
    const own = nameOfRemote(remote);
    let name = own;
    for (let count = 2; this.remotes.has(name); count++) name = `${own}~${count}`;
    this.remotes.set(name, remote);
    const [source, root] = [{ name, git: remote.shown, ref: named.ref }, rootOfSource(name)];
    const [, folder] = this.options.sourceFolders?.findLast(([one]) => one === name) ?? [];
    if (folder !== undefined) {
      if (!isFolder(this.inputs.files, folder))
        return failure(error('usage', `--source ${name} names no folder`, { file: folder }));
      this.inputs.mounts.add(name, filesOfFolder(resolve(this.cwd, folder)));
      this.used.push({ ...source, folder });
      return success({ root });
    }
    const pin = this.pinOf(remote, name, named);
    if (!pin.ok || !pin.value) return pin.ok ? success(undefined) : pin;
    const { ref, commit } = pin.value;
    this.used.push({ ...source, ref, commit });
    const stored = openCommit(remote, commit, this.fetching);
    if (!stored.ok) return success({ root, absence: fetchProblem(stored.error, remote, named, commit) });
    this.inputs.mounts.add(name, filesOfCommit(stored.value, resolve(this.cwd, root)));
    return success({ root });
  }

  private pinOf(remote: Remote, name: string, named: NamedSource): Result<Omit<Pin, 'git'> | undefined> {
    const [{ pins: mode }, { pins, disputed, problem }, { ref }] = [this.options, this.lock(), named];
    const ofRemote = pins.filter(({ git }) => git === remote.shown);
    const locked = ofRemote.find((pin) => pin.ref === ref);
    if (problem && (!mode || problem.code !== 'damaged-lock')) return failure(problem);
    if (mode === 'former') return success(locked ?? ofRemote[0] ?? this.renamedPin(name));
    if (typeof mode !== 'object') return locked ? success(locked) : failure(unlockedProblem(remote, named, ofRemote));
    if (locked && !disputed?.includes(locked) && mode.moved.length && !mode.moved.includes(name))
      return success(locked);
    const commit = commitOfRef(remote, ref, this.fetching);
    return commit.ok ? success({ ref, commit: commit.value }) : failure(fetchProblem(commit.error, remote, named));
  }

  /** A repository keeps its name and its commits when it moves to another host. */
  private renamedPin(name: string): Pin | undefined {
    return this.lock().pins.find(({ git }) => nameOfRemote({ url: git, shown: git, isLocal: false }) === name);
  }
}
