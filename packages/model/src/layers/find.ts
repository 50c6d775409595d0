import { basename, dirname } from 'node:path';
import { byCodePoint, error, errorCode, notice, parserOf, type Notice, type Problem } from '@overmodel/text';
import type { Files } from '../files/files';
import { isFolder, joinPath, listFolder, walk } from '../files/walk';
import type { Declared } from './declaration';
import { baseOfEntry, partMatcher, rulesOfPart, type ModelDir } from './entry';
import {
  exclusionOf,
  isSensitiveDir,
  isSensitiveEntry,
  isSpringFile,
  layerOfFile,
  rulesOfNames,
  rulesOfPath,
  type FoundFile,
} from './file-layer';
import type { Layer } from './layer';
import { joinRules, type RuleSet } from './rule-set';

interface Search {
  readonly files: Files;
  readonly entries: readonly ModelDir[];
  readonly declared: Declared;
  readonly problems: Problem[];
  readonly notices: Notice[];
}

/** A file, or with `needs` a submodule that is not checked out. */
type Found = FoundFile & Pick<Layer, 'needs'>;

/** A file that an entry reaches. Of the entries that reach one file, those that spell out most of its path have it. */
interface Claim {
  readonly layer: Layer;
  readonly spelled: number;
}

/** Lists every layer without reading one, in the order of the entries and then of the paths. */
export function findLayers(search: Search): Layer[] {
  const claims = search.entries.flatMap((entry) => claimsOf(search, entry));
  const most = new Map<string, number>();
  for (const { layer, spelled } of claims) most.set(layer.file, Math.max(most.get(layer.file) ?? 0, spelled));
  return claims.filter(({ layer, spelled }) => spelled === most.get(layer.file)).map(({ layer }) => layer);
}

function claimsOf(search: Search, entry: ModelDir): Claim[] {
  const { files, entries, problems } = search;
  const { path } = entry;
  const base = baseOfEntry(entry);
  function claims(all: readonly Found[], spelled: number, isSensitive = isSensitiveEntry(files, entry)): Claim[] {
    const isExcluded = exclusionOf(entry);
    return all
      .filter((found) => !isExcluded(found.path, found.file))
      .map((found) => {
        const layer = layerOfFile(entry, isSensitive, found);
        if (!spelled) return { layer: found.needs ? { ...layer, needs: found.needs } : layer, spelled };
        const isSpring = isSpringFile(found.file, entry, entries);
        const rankedBy = entry.rank === undefined ? undefined : found.rules;
        return { layer: { ...layer, needs: found.needs, isSpring, rankedBy }, spelled };
      });
  }
  if (entry.absence) {
    problems.push({ ...entry.absence, code: 'not-checked-out', file: base, line: undefined });
    return [];
  }
  if (isFolder(files, path)) return claims(filesOfDir(search, entry), 0);
  if (base !== path && isFolder(files, base))
    return claims(filesOfPattern(search, entry, base), 1 + path.replace(/\{[^}]*\}/g, '').length);
  if (base === path && isFile(files, path)) {
    const isSensitive = entry.through !== undefined || isSensitiveDir(files, dirname(path));
    return claims([{ file: path, path: basename(path), rules: [] }], Infinity, isSensitive);
  }
  if (!entry.optional) problems.push(missingEntry(path, base));
  return [];
}

function missingEntry(entry: string, base: string): Problem {
  if (base.includes('*')) {
    const hint = `Put a rule's name in its place, as in ${entry.replace(/\*+/, '{environment}')}. Or give the folder, for all of its files.`;
    return error('missing-model-dir', 'This model dir does not exist. A pattern has {name} for a rule, and no *', {
      file: entry,
      hint,
    });
  }
  const what =
    base === entry
      ? 'This model dir does not exist, or is not a folder'
      : 'This folder, where a pattern of modelDirs starts, does not exist';
  return error('missing-model-dir', what, {
    file: base,
    hint: 'Check the path. If it may be absent, list it with `optional: true`. Git keeps no empty folder.',
  });
}

function isFile(files: Files, path: string): boolean {
  try {
    files.read(path, 0);
    return true;
  } catch (cause) {
    return !/^ENO(?:ENT|TDIR)/.test(errorCode(cause) ?? '');
  }
}

const isHidden = (name: string): boolean => name.startsWith('.') && name.toLowerCase() !== '.env';
const isReadUnnamed = (name: string): boolean => parserOf(name) !== undefined && !parserOf(name)?.onlyWhenNamed;

/** Gives the submodules below the entry's own folder that are not checked out. Any other problem of listing is the search's. */
function absentAmong({ problems }: Search, entry: ModelDir, found: readonly Problem[]): string[] {
  const base = baseOfEntry(entry);
  const isAbsent = ({ code, file }: Problem): boolean => code === 'not-checked-out' && file !== base;
  const isExcused = ({ code }: Problem): boolean => code === 'not-checked-out' && entry.optional === true;
  problems.push(...found.filter((one) => !isAbsent(one) && !isExcused(one)));
  return found.filter(isAbsent).map(({ file = '' }) => file);
}

const pathIn = (dir: string, file: string): string => (dir === '.' ? file : file.slice(dir.length).replace(/^\//, ''));

/** The paths below a folder. A program may read any kind of file. */
function listBelow(
  search: Search,
  entry: ModelDir,
  dir: string,
  isLayer: (name: string) => boolean,
): { paths: string[]; absent: string[] } {
  const skips = (name: string, folder: boolean): boolean =>
    folder ? name.startsWith('.') : isHidden(name) || !(entry.through ?? isLayer(name));
  const problems: Problem[] = [];
  const paths = walk(search.files, dir, skips, problems);
  return { paths, absent: absentAmong(search, entry, problems).map((file) => pathIn(dir, file)) };
}

function filesOfDir(search: Search, entry: ModelDir): Found[] {
  const { paths, absent } = listBelow(search, entry, entry.path, isReadUnnamed);
  const at = (path: string, rules: RuleSet): Found => ({ file: joinPath(entry.path, path), path, rules });
  return [
    ...paths.map((path) => at(path, entry.namespaces ? [] : rulesOfPath(path))),
    ...absent.map((path) => {
      const names = entry.namespaces ? [] : path.normalize().split('/');
      return { ...at(path, rulesOfNames(names)), needs: names.length % 2 ? names.slice(-1) : [] };
    }),
  ];
}

/** Ansible's `vars` and `vault` have no extension. A name in capitals, such as README, is no data. */
const isLayerOfMatchedFolder = (name: string): boolean => isReadUnnamed(name) || /^[a-z\d][\w-]*$/.test(name);

function filesOfPattern(search: Search, entry: ModelDir, base: string): Found[] {
  const { files, entries, declared, notices } = search;
  const parts = pathIn(base, entry.path).split('/');
  const matchers = parts.map((part) => partMatcher(part, declared));
  const at = (path: string, rules: RuleSet): Found => ({ file: joinPath(base, path), path, rules });

  function matchBelow(prefix: string, depth: number, rules: RuleSet): Found[] {
    const folder = prefix ? joinPath(base, prefix.slice(0, -1)) : base;
    const part = parts[depth];
    if (part === undefined) {
      const { paths, absent } = listBelow(search, entry, folder, isLayerOfMatchedFolder);
      const placeholders = absent.map((path) => ({ ...at((prefix + path).replace(/\/$/, ''), rules), needs: [] }));
      return [...paths.map((path) => at(prefix + path, rules)), ...placeholders];
    }
    const problems: Problem[] = [];
    const listed = listFolder(files, folder, problems);
    if (absentAmong(search, entry, problems).length)
      return [{ ...at(prefix.slice(0, -1), rules), needs: parts.slice(depth).flatMap(rulesOfPart) }];
    return listed.flatMap(({ name, folder: isDir }) => {
      const own = matchers[depth]?.(name);
      const all = own && joinRules(rules, own);
      // `group_vars/all`, listed beside `group_vars/{group}`, is no group.
      if (!all || entries.some(({ path }) => path === joinPath(folder, name))) return [];
      if (isDir) return matchBelow(`${prefix}${name}/`, depth + 1, all);
      // `{group}` takes in no extension, or `web.yml` would be a group.
      const namesFile =
        depth === parts.length - 1 &&
        (!part.endsWith('}') || part.startsWith('.env.') || (isLayerOfMatchedFolder(name) && !name.includes('.')));
      return namesFile ? at(prefix + name, all) : [];
    });
  }

  const found = matchBelow('', 0, []).sort((a, b) => byCodePoint(a.file, b.file));
  if (!found.length && !entry.optional)
    notices.push(
      notice('unmatched-pattern', `The pattern ${entry.path} matches no file`, {
        hint: entry.path.includes('*')
          ? 'A pattern has {name} for a rule, and no *. For all files of a folder, end it at that folder.'
          : 'Check its spelling and its extension. If there may be none, list it with `optional: true`.',
      }),
    );
  return found;
}
