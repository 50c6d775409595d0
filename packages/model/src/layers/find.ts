import { basename, dirname } from 'node:path';
import { byCodePoint, error, errorCode, notice, parserOf, type Notice, type Problem } from '@overmodel/text';
import type { Files } from '../files/files';
import { isFolder, joinPath, listFolder, walk } from '../files/walk';
import { baseOfEntry, matchPart } from './entry';
import type { Layer, RuleDeclaration } from './layer';
import { joinRules, type Rule, type RuleSet } from './rule-set';

export const SENSITIVE = /secret(?!ar)|(?<!\bin)sensitive/i;

export function isSensitiveDir(files: Files, dir: string): boolean {
  return SENSITIVE.test(files.absolute(dir).split(/[\\/]/).slice(-2).join('/'));
}

interface Search {
  readonly files: Files;
  readonly entries: readonly string[];
  readonly declared: readonly RuleDeclaration[];
  readonly problems: Problem[];
  readonly notices: Notice[];
}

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

function claimsOf(search: Search, entry: string): Claim[] {
  const { files, problems } = search;
  if (isFolder(files, entry)) return layersInDir(search, entry).map((layer) => ({ layer, spelled: 0 }));
  const base = baseOfEntry(entry);
  if (base !== entry && isFolder(files, base)) return claimsOfPattern(search, entry, base);
  if (base === entry && isFile(files, entry)) {
    const sensitive = isSensitiveDir(files, dirname(entry)) || SENSITIVE.test(basename(entry));
    return [{ layer: { file: entry, rules: [], sensitive, entry }, spelled: Infinity }];
  }
  problems.push(missingEntry(entry, base));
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
  return error('missing-model-dir', what, { file: base, hint: 'Check the path.' });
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

function filesBelow({ files, problems }: Search, dir: string, isLayer: (name: string) => boolean): string[] {
  const skips = (name: string, folder: boolean): boolean =>
    folder ? name.startsWith('.') : isHidden(name) || !isLayer(name);
  return walk(files, dir, skips, problems);
}

function layersInDir(search: Search, dir: string): Layer[] {
  const sensitiveDir = isSensitiveDir(search.files, dir);
  return filesBelow(search, dir, isReadUnnamed).map((path) => ({
    file: joinPath(dir, path),
    rules: rulesOf(path),
    sensitive: sensitiveDir || SENSITIVE.test(path),
    entry: dir,
  }));
}

function rulesOf(path: string): Rule[] {
  const names = path.slice(0, path.lastIndexOf('.')).normalize().split('/');
  return names.flatMap((name, at) => {
    const value = names[at + 1];
    return at % 2 || value === undefined ? [] : { name, value };
  });
}

/** Ansible's `vars` and `vault` have no extension. A name in capitals, such as README, is no data. */
const isLayerOfMatchedFolder = (name: string): boolean => isReadUnnamed(name) || /^[a-z\d][\w-]*$/.test(name);

function claimsOfPattern(search: Search, entry: string, base: string): Claim[] {
  const { files, declared, problems, notices } = search;
  const parts = (base === '.' ? entry : entry.slice(base.length).replace(/^\//, '')).split('/');
  const sensitiveBase = isSensitiveDir(files, base);
  const spelled = 1 + entry.replace(/\{[^}]*\}/g, '').length;
  const layerAt = (path: string, rules: RuleSet): Layer => ({
    file: joinPath(base, path),
    rules,
    sensitive: sensitiveBase || SENSITIVE.test(path),
    entry,
  });

  function matchBelow(prefix: string, [part, ...rest]: readonly string[], rules: RuleSet): Layer[] {
    const folder = prefix ? joinPath(base, prefix.slice(0, -1)) : base;
    if (part === undefined)
      return filesBelow(search, folder, isLayerOfMatchedFolder).map((path) => layerAt(prefix + path, rules));
    return listFolder(files, folder, problems).flatMap(({ name, folder: isDir }) => {
      const own = matchPart(part, name, declared);
      const all = own && joinRules(rules, own);
      // `group_vars/all`, listed beside `group_vars/{group}`, is no group.
      if (!all || search.entries.includes(joinPath(folder, name))) return [];
      if (isDir) return matchBelow(`${prefix}${name}/`, rest, all);
      // `{group}` takes in no extension, or `web.yml` would be a group.
      const namesFile =
        !rest.length &&
        (!part.endsWith('}') || part.startsWith('.env.') || (isLayerOfMatchedFolder(name) && !name.includes('.')));
      return namesFile ? layerAt(prefix + name, all) : [];
    });
  }

  const layers = matchBelow('', parts, []).sort((a, b) => byCodePoint(a.file, b.file));
  if (!layers.length)
    notices.push(
      notice('unmatched-pattern', `The pattern ${entry} matches no file`, {
        hint: entry.includes('*')
          ? 'A pattern has {name} for a rule, and no *. For all files of a folder, end it at that folder.'
          : 'Check its spelling and its extension.',
      }),
    );
  return layers.map((layer) => ({ layer, spelled }));
}
