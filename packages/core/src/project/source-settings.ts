// A git source, as a project file names it.
import { textKey, type KeyReader } from '@overmodel/model';
import { error, type Node, type Place, type Problem } from '@overmodel/text';
import { readKeys } from './settings-keys';

export interface NamedSource {
  readonly git: string;
  readonly ref: string;
  readonly place: Place & { readonly file: string };
}

export const SOURCE_KEYS = {
  git: textKey('the URL or the path of a git repository'),
  ref: textKey('the name of a branch or a tag, or the id of a commit', (text) =>
    /^(?![-+/])(?!.*(?:\.\.|@\{))[^\s\p{Cc}:^~?*[\\]+$/u.test(text),
  ),
};

export const EXTENDS_KEYS = { ...SOURCE_KEYS, path: textKey('the path of a project file in that repository') };

export const EXTENDS_KEY: KeyReader<string | Node> = {
  expected: 'the path of another overmodel.yaml, or {git, ref}',
  read: (node) => (node.kind === 'map' ? node : (node.kind === 'scalar' && node.text) || undefined),
};

/** Without a `ref`, it follows the repository's default branch. */
export function sourceIn(
  { git, ref }: { readonly git?: string; readonly ref?: string },
  place: NamedSource['place'],
  problems: Problem[],
): NamedSource | undefined {
  if (git !== undefined) return { git, ref: ref ?? 'HEAD', place };
  if (ref !== undefined) problems.push(error('bad-setting', 'A `ref` needs `git` beside it', place));
  return undefined;
}

/** A path, which starts in a source if there is one. */
export interface Located {
  readonly path: string;
  readonly source?: NamedSource;
}

export function readExtends(file: string, given: string | Node, problems: Problem[]): Located | undefined {
  if (typeof given === 'string') return { path: given };
  const count = problems.length;
  const place = { file, line: given.line };
  const { path, ...rest } = readKeys(file, given.kind === 'map' ? given.pairs : [], EXTENDS_KEYS, problems);
  const source = sourceIn(rest, place, problems);
  if (problems.length > count) return undefined;
  if (source || path) return { path: path ?? '.', source };
  return void problems.push(error('bad-setting', `extends has to be ${EXTENDS_KEY.expected}`, place));
}
