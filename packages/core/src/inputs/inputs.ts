import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  diskFiles,
  joinPath,
  runToEnd,
  type Content,
  type Entry,
  type Environment,
  type Feed,
  type Files,
  type Outside,
} from '@overmodel/model';
import { errorCode, LIMITS, type NonEmpty } from '@overmodel/text';
import { environmentIn, withoutHookVariables } from '../git/hook-variables';
import { withTextLinks } from '../git/text-links';
import { isRereadable } from '../machine/rereadable';
import { isTemporaryName, STATE_DIR } from '../machine/target-path';
import { Mounts } from './mounts';
import { withUndecodableNames } from './undecodable-names';

/** Something that a run has read. A path is as it was asked for: from the current folder, or absolute. */
export type Input =
  | { readonly kind: PathKind; readonly path: string }
  | { readonly kind: 'variable'; readonly name: string }
  /** Which variables start with a name. */
  | { readonly kind: 'prefix'; readonly name: string }
  | { readonly kind: 'command' };

/**
 * - `file` and `folder`: the content, and the listing.
 * - `opening`: only whether a file can be opened.
 * - `real-path`: where symlinks lead.
 * - `presence` and `disk-file`: whether something exists, and a file such as one of keys. Both are on the disk, even if the rest is a commit.
 */
type PathKind = 'file' | 'folder' | 'opening' | 'real-path' | 'presence' | 'disk-file';

interface Answer {
  readonly facts: string;
  readonly bytes?: Uint8Array;
  /** The file was too large to be read whole. */
  readonly isPartial?: boolean;
}

const answerOfFile = ({ bytes, size, executable }: Content): Answer => ({
  facts: `${size} ${executable}`,
  bytes,
  isPartial: size > bytes.length,
});

function answerOfFolder(entries: readonly Entry[]): Answer {
  const isOurs = ({ name }: Entry): boolean => name === STATE_DIR || isTemporaryName(name);
  const names = entries.filter((entry) => !isOurs(entry)).map(({ name, folder, link }) => `${name}/${folder}${link}`);
  return { facts: names.sort().join('/') };
}

function keyOf(input: Input): string {
  if (input.kind === 'command') return input.kind;
  return `${input.kind} ${input.kind === 'variable' || input.kind === 'prefix' ? input.name : input.path}`;
}

/** The only way to a project's files, its environment and its commands. It lists what is asked, and keeps each first answer. */
export class Inputs implements Outside {
  readonly files: Files;
  private readonly source: Files;
  private readonly answers = new Map<string, readonly [Input, Answer]>();
  /** Those that a listing showed to be ordinary files, which saves asking about each. */
  private readonly plain = new Set<string>();

  constructor(
    private readonly cwd: string,
    private readonly env: Environment,
    private readonly outsideSources: Files = withTextLinks(withUndecodableNames(diskFiles(cwd))),
    readonly mounts = new Mounts(cwd),
  ) {
    const source = (this.source = mounts.over(outsideSources));
    this.files = {
      absolute: source.absolute,
      realPath: (path) =>
        this.note(
          { kind: 'real-path', path },
          () => source.realPath(path),
          (facts) => ({ facts }),
        ),
      list: (path) => this.note({ kind: 'folder', path }, () => this.listFolder(path), answerOfFolder),
      read: (path, mostBytes) => {
        const read = (): Content => source.read(path, mostBytes);
        if (mostBytes) return this.note({ kind: 'file', path }, read, answerOfFile);
        return this.note({ kind: 'opening', path }, read, () => ({ facts: '' }));
      },
    };
  }

  /** A new, empty list, for files from elsewhere: a commit, the index or a draft. */
  over(files: Files = this.outsideSources): Inputs {
    return new Inputs(this.cwd, this.env, files, this.mounts);
  }

  readonly variable = (name: string): string | undefined =>
    this.note(
      { kind: 'variable', name },
      () => this.env[name],
      (value) => ({ facts: JSON.stringify([value]) }),
    );

  /** The names of those that are set and not empty. */
  variablesWith(prefix: string): string[] {
    return this.note(
      { kind: 'prefix', name: prefix },
      () =>
        Object.keys(this.env)
          .filter((name) => name.startsWith(prefix) && this.env[name])
          .sort(),
      (names) => ({ facts: names.join() }),
    );
  }

  exists(path: string): boolean {
    return this.note(
      { kind: 'presence', path },
      () => existsSync(resolve(this.cwd, path)),
      (is) => ({ facts: `${is}` }),
    );
  }

  diskFile(path: string): Content {
    return this.note(
      { kind: 'disk-file', path },
      () => diskFiles(this.cwd).read(path, LIMITS.valueLength),
      answerOfFile,
    );
  }

  run(argv: NonEmpty<string>, cwd: string, feed?: Feed): ReturnType<Outside['run']> {
    const mounted = this.mounts.locate(cwd);
    const runIn = (folder: string): ReturnType<Outside['run']> =>
      runToEnd(argv, folder, mounted ? withoutHookVariables(this.env) : environmentIn(folder, this.env), feed);
    return this.note(
      { kind: 'command' },
      () => (mounted ? mounted.files.inFolder((top) => runIn(resolve(top, mounted.path))) : runIn(cwd)),
      () => ({ facts: '' }),
    );
  }

  mayName(modelFile: string, file: string): boolean {
    const own = this.mounts.locate(modelFile);
    return !own || own.name === this.mounts.locate(file)?.name;
  }

  /** In the order of their first reading. */
  list(): Input[] {
    return Array.from(this.answers.values(), ([input]) => input);
  }

  /** Of the list, with all its answers. */
  hash(): string {
    const digest = createHash('sha256');
    for (const [key, [, { facts, bytes }]] of this.answers) {
      digest.update(`${key}\0${facts}\0`);
      if (bytes) digest.update(bytes);
    }
    return digest.digest('hex');
  }

  /** Whether a later run can ask the same, and learn all that this one did. */
  isRepeatable(): boolean {
    return [...this.answers.values()].every(([input, { isPartial }]) => !isPartial && this.isHarmless(input));
  }

  /** Whether asking again has no effect, as it has for a command or a pipe. */
  isHarmless(input: Input): boolean {
    if (input.kind !== 'file' && input.kind !== 'opening' && input.kind !== 'disk-file')
      return input.kind !== 'command';
    return this.plain.has(input.path) || isRereadable(resolve(this.cwd, input.path));
  }

  /** Asks what another run did, and says whether it could. */
  replay(inputs: readonly Input[]): boolean {
    return inputs.every((input) => this.isHarmless(input) && this.answerTo(input));
  }

  /** Whether something that can be asked again has another answer by now. */
  haveChanged(): boolean {
    const now = this.over();
    return [...this.answers.values()].some(
      ([input, answer]) => this.isHarmless(input) && !answer.isPartial && !isSame(answer, now.answerTo(input)),
    );
  }

  /** Whether a file has the same bytes here and there, or is missing in both. */
  agreeOn(path: string, other: Inputs): boolean {
    const [own, theirs] = [this, other].map((inputs) => inputs.answerTo({ kind: 'file', path }));
    return !own?.isPartial && isSame({ ...own, facts: '' }, { ...theirs, facts: '' });
  }

  private answerTo(input: Input): Answer | undefined {
    try {
      if (!this.answers.has(keyOf(input))) this.ask(input);
    } catch {
      // The failure is the answer.
    }
    return this.answers.get(keyOf(input))?.[1];
  }

  private ask(input: Input): unknown {
    switch (input.kind) {
      case 'file':
        return this.files.read(input.path, Infinity);
      case 'folder':
        return this.files.list(input.path);
      case 'opening':
        return this.files.read(input.path, 0);
      case 'real-path':
        return this.files.realPath(input.path);
      case 'presence':
        return this.exists(input.path);
      case 'disk-file':
        return this.diskFile(input.path);
      case 'variable':
        return this.variable(input.name);
      case 'prefix':
        return this.variablesWith(input.name);
      case 'command':
        return undefined;
    }
  }

  private listFolder(folder: string): readonly Entry[] {
    const entries = this.source.list(folder);
    for (const { name, plain } of entries) if (plain) this.plain.add(joinPath(folder, name));
    return entries;
  }

  private note<T>(input: Input, read: () => T, describe: (result: T) => Answer): T {
    const key = keyOf(input);
    const earlier = this.answers.get(key)?.[1];
    if (earlier && !earlier.isPartial) return read();
    try {
      const result = read();
      this.answers.set(key, [input, describe(result)]);
      return result;
    } catch (cause) {
      this.answers.set(key, [input, { facts: errorCode(cause) ?? '' }]);
      throw cause;
    }
  }
}

function isSame(one: Answer, other: Answer | undefined): boolean {
  if (one.facts !== other?.facts) return false;
  return one.bytes && other.bytes ? Buffer.compare(one.bytes, other.bytes) === 0 : one.bytes === other.bytes;
}
