// Where a layer goes that does not exist yet.
import { posix } from 'node:path';
import {
  baseOfEntry,
  entryUnder,
  exclusionOf,
  givesRule,
  isAbsentSubmodule,
  isSensitiveEntry,
  joinPath,
  layerOfFile,
  rulesOfEntry,
  type Layer,
  type ModelDir,
  type RuleSet,
} from '@overmodel/model';
import { parserOf } from '@overmodel/text';
import { fitsWindows } from '../machine/target-path';
import type { Workspace } from '../project/workspace';
import { nameInLayer } from './model-file';

/** The path of a new layer, from where its entry starts. Nothing if the entry cannot have one for these rules and this name. */
function newPath(entry: ModelDir, rules: RuleSet, name: string, leaf: string | undefined): string | undefined {
  const sorted = (names: string[]): string => names.sort().join();
  const own = rulesOfEntry(entry);
  const keys = name.split('.').slice(entry.under?.split('.').length ?? 0);
  const [first = '', second] = keys;
  const namespace = second !== undefined && /^[\w-]+$/.test(first) ? first : 'index';
  if (entry.through) return undefined;
  if (own.length) {
    if (sorted(own) !== sorted(rules.map((rule) => rule.name))) return undefined;
    const filled = posix.relative(baseOfEntry(entry), entryUnder(entry, rules));
    return parserOf(filled) ? filled : joinPath(filled, `${entry.namespaces ? namespace : (leaf ?? 'values')}.yaml`);
  }
  if (parserOf(entry.path)) return undefined;
  if (entry.namespaces) return rules.length ? undefined : `${namespace}.yaml`;
  const folder = rules.flatMap(({ name: rule, value }) => [rule, value]).join('/');
  return `${[folder, leaf].filter(Boolean).join('/') || 'base'}.yaml`;
}

/** Where Windows could not hold the usual path, a model dir gets a file at its top that names its rules itself. */
function withPortablePath(
  entry: ModelDir,
  path: string,
  rules: RuleSet,
): (Pick<Layer, 'heading'> & { path: string }) | undefined {
  if (fitsWindows(path)) return { path };
  const flat = path
    .replace(/[<>:"|?*%\0-\x1f]/g, (c) => `%${c.charCodeAt(0).toString(16).padStart(2, '0')}`)
    .replaceAll('/', '-');
  if (rulesOfEntry(entry).length || !fitsWindows(flat)) return undefined;
  const pairs = rules.map(({ name, value }) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`);
  return { path: flat, heading: `_metadata:\n  rules: { ${pairs.join(', ')} }\n` };
}

/** A new YAML file for these rules, in a model dir or by a pattern. */
export function newLayer(
  { project, files, catalog }: Workspace,
  rules: RuleSet,
  name: string,
  sensitive: boolean,
  isFit: (layer: Layer) => boolean,
): Layer | undefined {
  // A file in a submodule that is not checked out would keep git from checking it out.
  const usable = project.modelDirs.filter(
    (entry) => !entry.isReadOnly && (!entry.optional || !isAbsentSubmodule(files, baseOfEntry(entry))),
  );
  // Another tool would read a rule's folder in its own folder, such as `group_vars/all`, under all rules.
  const isLastResort = (entry: ModelDir): boolean =>
    (entry.verbatim === true || entry.rank !== undefined) &&
    rules.length > 0 &&
    !rulesOfEntry(entry).length &&
    !catalog.layers.some((layer) => layer.entry === entry && layer.rules.some((rule) => givesRule(rules, rule.name)));
  const ordered = usable.toSorted((a, b) => Number(isLastResort(a)) - Number(isLastResort(b)));
  const fitting = ordered.flatMap((entry) => {
    const isSensitive = isSensitiveEntry(files, entry);
    const usual = newPath(entry, rules, name, sensitive && !isSensitive ? 'secrets' : undefined);
    // The usual file may exist, with all of it under a condition.
    const isConditional = catalog.layers.some(
      ({ file, when }) => when && file === joinPath(baseOfEntry(entry), usual ?? ''),
    );
    const free = isConditional ? newPath(entry, rules, name, 'values') : usual;
    const portable = free && !(isConditional && free === usual) && withPortablePath(entry, free, rules);
    if (!portable) return [];
    const { path, heading } = portable;
    const file = joinPath(baseOfEntry(entry), path);
    const layer = { ...layerOfFile(entry, isSensitive, { file, path, rules }), ...(heading && { heading }) };
    return !exclusionOf(entry)(path, file) && nameInLayer(layer, name) && isFit(layer) ? { layer, isSensitive } : [];
  });
  const own = fitting.filter(({ layer }) => !layer.entry?.isShared);
  const choices = own.length ? own : fitting;
  return (choices.find(({ isSensitive }) => isSensitive === sensitive) ?? choices[0])?.layer;
}
