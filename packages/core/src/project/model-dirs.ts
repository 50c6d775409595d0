// The entries of `modelDirs`.
import { isAbsolute, resolve } from 'node:path';
import {
  choiceKey,
  FLAG_KEY,
  listKey,
  textKey,
  type EntryOptions,
  type KeyReader,
  type KeyTable,
  type ModelDir,
} from '@overmodel/model';
import { error, isError, isNonEmpty, type Node, type Problem } from '@overmodel/text';
import { locationOrAsGiven } from '../machine/paths';
import { oneOrMoreKey, readKeys } from './settings-keys';
import { SOURCE_KEYS, sourceIn, type Located, type NamedSource } from './source-settings';

export const PRECEDENCES = ['depth', 'entries'] as const;

export type Precedence = (typeof PRECEDENCES)[number];

export const ENTRY_KEYS: KeyTable<EntryOptions & Pick<ModelDir, 'path'> & Pick<NamedSource, 'git' | 'ref'>> = {
  ...SOURCE_KEYS,
  path: textKey('a folder, a file or a pattern'),
  optional: FLAG_KEY,
  exclude: oneOrMoreKey('a list of globs'),
  verbatim: FLAG_KEY,
  secret: FLAG_KEY,
  lists: choiceKey(['replace']),
  groups: choiceKey(['replace']),
  under: textKey('the name of a group, such as app.db', (text) => /^[^\s.[\]]+(?:\.[^\s.[\]]+)*$/.test(text)),
  namespaces: FLAG_KEY,
  through: listKey("a list of a program and its arguments, such as [cson2json, '{file}'], with {file} in quotes"),
};

const PLAIN_LIST = oneOrMoreKey('a list of folders');

export const MODEL_DIRS_KEY: KeyReader<readonly (string | Node)[]> = {
  expected: PLAIN_LIST.expected,
  read(node) {
    if (node.kind !== 'list') return node.kind === 'map' ? [node] : PLAIN_LIST.read(node);
    const items = node.items.map((item) => (item.kind === 'scalar' ? item.text : item));
    return isNonEmpty(items) ? items : undefined;
  },
};

export function readModelDir(file: string, item: string | Node, problems: Problem[]): (ModelDir & Located)[] {
  if (typeof item === 'string') return [{ path: item }];
  const pairs = item.kind === 'map' ? item.pairs : [];
  const count = problems.length;
  const { path, git, ref, ...options } = readKeys(file, pairs, ENTRY_KEYS, problems);
  const source = sourceIn({ git, ref }, { file, line: item.line }, problems);
  if (source) return problems.slice(count).some(isError) ? [] : [{ ...options, path: path ?? '.', source }];
  if (path !== undefined) return [{ ...options, path }];
  const hint = "Write a path, or {path: …} with options. A pattern goes in quotes, as in '{environment}.yaml'.";
  problems.push(error('bad-setting', 'This entry of modelDirs needs a path', { file, line: item.line, hint }));
  return [];
}

export const liesInPackage = (path: string): boolean => !isAbsolute(path) && path.split('/').includes('node_modules');

/** For any other entry, reports name the files as the flag spells them. */
const hasOptions = (entry: ModelDir): boolean =>
  entry.isShared === true || Object.keys(entry).some((key) => key !== 'path' && Object.hasOwn(ENTRY_KEYS, key));

/**
 * The entries of a run. A flag that names a listed one keeps its options. One that is listed twice counts where it stands
 * last, unless the two take different files.
 */
export function modelDirsOf(
  cwd: string,
  given: readonly string[] | undefined,
  {
    modelDirs: listed = [],
    precedence,
  }: { readonly modelDirs?: readonly ModelDir[]; readonly precedence?: Precedence },
): ModelDir[] {
  const locationOf = (path: string): string => locationOrAsGiven(resolve(cwd, path));
  const named = (path: string): ModelDir[] => {
    const isRespelled = (entry: ModelDir): boolean => hasOptions(entry) && locationOf(entry.path) === locationOf(path);
    const own = listed.filter((entry) => entry.path === path || isRespelled(entry));
    return own.length ? own : [{ path }];
  };
  const all = (given?.length ? given.flatMap(named) : listed).map((entry) =>
    liesInPackage(entry.path) ? { ...entry, isShared: true, isReadOnly: true } : entry,
  );
  const keyOf = ({ path, exclude, under }: ModelDir): string => JSON.stringify([path, exclude, under]);
  const kept = all.filter((entry, index) => all.findLastIndex((other) => keyOf(other) === keyOf(entry)) === index);
  return precedence === 'entries' ? kept.map((entry, rank) => ({ ...entry, rank })) : kept;
}
