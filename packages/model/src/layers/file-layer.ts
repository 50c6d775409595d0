// What a file's path and its entry of `modelDirs` say of it.
import { basename, posix } from 'node:path';
import type { Files } from '../files/files';
import { globMatcher } from '../files/glob';
import { baseOfEntry, holdsRulePart, type ModelDir } from './entry';
import type { Layer } from './layer';
import type { Rule, RuleSet } from './rule-set';

export const SENSITIVE = /secret(?!ar)|(?<!\bin)sensitive/i;

export function isSensitiveDir(files: Files, dir: string): boolean {
  return SENSITIVE.test(files.absolute(dir).split(/[\\/]/).slice(-2).join('/'));
}

/** Whether the files of an entry are secret, whatever their names. */
export const isSensitiveEntry = (files: Files, entry: ModelDir): boolean =>
  entry.secret ?? (entry.through !== undefined || isSensitiveDir(files, baseOfEntry(entry)));

const withoutExtension = (path: string): string => path.replace(/\.[^./]*$/, '').normalize();

/** `environment/test/db.yaml` has the rule environment=test. `names` are the folders and the name without its extension. */
export function rulesOfNames(names: readonly string[]): Rule[] {
  return names.flatMap((name, at) => {
    const value = names[at + 1];
    return at % 2 || value === undefined ? [] : { name, value };
  });
}

export const rulesOfPath = (path: string): Rule[] => rulesOfNames(withoutExtension(path).split('/'));

/** `path` starts where the entry's folder or pattern does. A part that names a rule names no group. */
function groupOf(entry: ModelDir, path: string): string[] | undefined {
  const { under, namespaces } = entry;
  const parts = entry.path.split('/');
  const pattern = parts.some(holdsRulePart) ? parts.slice(parts.findIndex(holdsRulePart)) : [];
  const names = withoutExtension(path).split('/');
  const isGroup = (name: string, at: number): boolean =>
    name !== '' && !holdsRulePart(pattern[at] ?? '') && (name !== 'index' || at < names.length - 1);
  const group = [...(under?.split('.') ?? []), ...(namespaces ? names.filter(isGroup) : [])];
  return group.length ? group : undefined;
}

/** A glob counts from where the entry starts, or from its project file. One without a slash fits a name at any depth. */
export function exclusionOf(entry: ModelDir): (path: string, file: string) => boolean {
  const { exclude = [], home = '.' } = entry;
  const globs = exclude.map((glob) => glob.replaceAll('\\', '/').replace(/\/+$/, ''));
  const tests = globs
    .flatMap((glob) => (glob.includes('/') ? glob : [glob, `**/${glob}`]))
    .flatMap((glob) => [globMatcher(glob), globMatcher(`${glob}/**/*`)]);
  return (path, file) => tests.some((fits) => fits(path) || fits(posix.relative(home, file)));
}

const SPRING_FILE = /^(?:application|bootstrap)(?:-.*)?\.(?:ya?ml|properties)$/;
const SPRING_PATTERN = /-\{profile\}\.(?:ya?ml|properties)$/;

/** Those with Spring's usual names. Under `precedence: entries`, also what its patterns find, and the plain files beside. */
export function isSpringFile(file: string, entry: ModelDir, entries: readonly ModelDir[]): boolean {
  if (SPRING_FILE.test(basename(file))) return true;
  const isItsPlainFile = ({ path }: ModelDir): boolean =>
    SPRING_PATTERN.test(path) && path.replace('-{profile}', '') === entry.path;
  return entry.rank !== undefined && (SPRING_PATTERN.test(entry.path) || entries.some(isItsPlainFile));
}

export interface FoundFile {
  readonly file: string;
  /** From where its entry starts. */
  readonly path: string;
  readonly rules: RuleSet;
}

export function layerOfFile(entry: ModelDir, isSensitive: boolean, { file, path, rules }: FoundFile): Layer {
  const group = entry.under === undefined && !entry.namespaces ? undefined : groupOf(entry, path);
  return {
    file,
    rules,
    sensitive: entry.secret ?? (isSensitive || SENSITIVE.test(path)),
    entry,
    ...(group && { group }),
    ...(entry.through && { literal: true }),
  };
}
