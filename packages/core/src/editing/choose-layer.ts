import { posix, resolve } from 'node:path';
import {
  baseOfEntry,
  describeRules,
  entryUnder,
  exclusionOf,
  givesRule,
  haveSameRules,
  isAbsentSubmodule,
  isSensitiveEntry,
  joinPath,
  knownRules,
  layerOfFile,
  rulesOfEntry,
  selectLayers,
  spellRules,
  splitRules,
  valueProblems,
  withImplied,
  type Layer,
  type Model,
  type ModelDir,
  type RuleSet,
  type StandIns,
} from '@overmodel/model';
import { error, failure, parserOf, success, type Problem, type Result } from '@overmodel/text';
import { relativePath } from '../machine/paths';
import { withDefaults } from '../project/rule-sets';
import type { Workspace } from '../project/workspace';
import type { Editing, EditOptions } from './edit-project';
import { nameInLayer } from './model-file';
import { sharersOf, sharingProblem } from './shared-documents';
import { finalInShared } from './shared-model';

export function layersUnder({ catalog }: Workspace, rules: RuleSet): Layer[] {
  return catalog.layers.filter(
    (layer) => haveSameRules(layer.rules, rules) && !layer.unless && !layer.needs && !layer.when,
  );
}

/** The names that a layer says something of. */
export function namesInLayer({ catalog }: Workspace, layer: Layer): string[] {
  return catalog
    .read(layer)
    .documents.flatMap(({ settings }) => settings.filter(({ node }) => node.kind !== 'map').map(({ name }) => name));
}

/** Whether a name is that of an item of `list`, or of something in one. */
export const liesInList = (name: string, list: string): boolean =>
  name.startsWith(`${list}.`) && /^(?:\d|[^.=]+=)/.test(name.slice(list.length + 1));

function sharedParts(one: string, other: string): number {
  const [own, theirs] = [one.split('.'), other.split('.')];
  const differs = own.findIndex((part, index) => part !== theirs[index]);
  return differs < 0 ? own.length : differs;
}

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

/** A new YAML file for these rules, in a model dir or by a pattern. */
function newLayer(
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
    const path = isConditional ? newPath(entry, rules, name, 'values') : usual;
    const file = joinPath(baseOfEntry(entry), path ?? '');
    const layer = path && !exclusionOf(entry)(path, file) && layerOfFile(entry, isSensitive, { file, path, rules });
    const isTaken = isConditional && path === usual;
    return layer && !isTaken && nameInLayer(layer, name) && isFit(layer) ? { layer, isSensitive } : [];
  });
  const own = fitting.filter(({ layer }) => !layer.entry?.isShared);
  const choices = own.length ? own : fitting;
  return (choices.find(({ isSensitive }) => isSensitive === sensitive) ?? choices[0])?.layer;
}

const placeForNew = ({ project }: Workspace): string =>
  project.modelDirs.every(({ isReadOnly }) => isReadOnly)
    ? 'The shared model cannot be edited here. Make a folder for your own values, and list it in modelDirs.'
    : 'Make its file, and list it in modelDirs.';

/**
 * The file of exactly these rules that sets a name, else the one with its nearest neighbours, else a new one. A shared
 * model has other readers, so it gets a new name only where it has some of that name's group. One that is read-only is overridden.
 */
export function layerFor(
  workspace: Workspace,
  rules: RuleSet,
  name: string,
  sensitive: boolean,
  mayTakeNew: (layer: Layer) => boolean = () => true,
): Result<Layer> {
  const all = layersUnder(workspace, rules).filter(({ entry }) => !entry?.isReadOnly);
  const setsIt = all.findLast((layer) =>
    namesInLayer(workspace, layer).some((own) => own === name || liesInList(name, own)),
  );
  const shared = setsIt && (sharingProblem(workspace, setsIt, name) ?? finalInShared(workspace, setsIt, name));
  if (setsIt) return shared ? failure(shared) : success(setsIt);
  const nearness = (layer: Layer): number =>
    namesInLayer(workspace, layer).reduce((most, own) => Math.max(most, sharedParts(name, own)), 0);
  const isWritable = (layer: Layer): boolean =>
    layer.sensitive === sensitive &&
    mayTakeNew(layer) &&
    !layer.entry?.through &&
    !sharersOf(workspace, layer, name).length &&
    nameInLayer(layer, name) !== undefined &&
    !workspace.catalog.read(layer).sops &&
    !/\.xml$/i.test(layer.file);
  const isSafe = rules.every((rule) => /^[^./\\][^/\\]*$/.test(rule.name) && /^[^./\\][^/\\]*$/.test(rule.value));
  const fresh = isSafe ? newLayer(workspace, rules, name, sensitive, mayTakeNew) : undefined;
  const takes = (layer: Layer): boolean =>
    !layer.entry?.isShared || !fresh || fresh.entry?.isShared === true || nearness(layer) > 0;
  const writable = all.filter((one) => isWritable(one) && takes(one)).sort((a, b) => nearness(a) - nearness(b));
  const layer = writable.at(-1) ?? fresh;
  if (layer) return success(layer);
  const hasSeveral = new Set(rules.map((rule) => rule.name)).size < rules.length;
  const hint = hasSeveral ? 'Give each rule one value.' : placeForNew(workspace);
  return failure(error('not-editable', `No model dir can take a layer for ${describeRules(rules)}`, { hint }));
}

/** The rules of the flags alone, as a layer has them. Nothing if one is not allowed, or one of their layers is not at hand. */
export function rulesOfFlags(
  { project: { declared }, catalog, leftOutUnder }: Workspace,
  given: readonly string[],
  problems: Problem[],
): RuleSet | undefined {
  const spelled = spellRules(given, catalog.layers, declared);
  const { rules } = withImplied(spelled.rules, declared);
  const absent = selectLayers(catalog.layers, rules, declared).filter(({ needs }) => needs);
  const wrong = [
    ...spelled.problems,
    ...leftOutUnder(rules),
    ...absent.flatMap((layer) => catalog.read(layer).locked ?? []),
    ...spelled.rules.flatMap((rule) => valueProblems(rule, declared, knownRules(catalog.layers, declared))),
  ];
  problems.push(...wrong);
  return wrong.length ? undefined : splitRules(spelled.rules, declared);
}

/** Runs the programs of the layers that these rules select, so that their names are known. Gives why some cannot be read. */
export function readThroughPrograms(workspace: Workspace, rules: RuleSet): Problem[] {
  const { catalog, project } = workspace;
  const selected = selectLayers(catalog.layers, withDefaults(workspace, rules), project.declared);
  const layers = selected.filter(({ entry }) => entry?.through);
  catalog.run(layers);
  return layers.flatMap((layer) => catalog.read(layer).locked ?? []);
}

/** The model that a run with just these flags would have, with no source read. */
export function modelUnderFlags(workspace: Workspace, rules: RuleSet, standIns: StandIns = 'sources'): Model {
  return workspace.modelFor(withDefaults(workspace, rules), { standIns });
}

export interface LayerOptions extends EditOptions {
  /** The model file to edit. */
  readonly file?: string;
}

/** The layer of `--file`. It has to have just the rules of the flags, if any are given. */
export function pickedLayer({ workspace, draft, reopen }: Editing, given: string, rules: RuleSet): Result<Layer> {
  const { cwd } = workspace.project;
  const isIt = ({ file }: Layer): boolean => resolve(cwd, file) === resolve(cwd, given);
  const probe = relativePath(cwd, resolve(cwd, given));
  const isNew = !draft.read(probe);
  if (isNew) draft.write(probe, new Uint8Array());
  const { catalog } = draft.changes.has(probe) ? reopen() : workspace;
  const parts = catalog.layers.filter((one) => isIt(one) && !one.unless);
  // Only a file that is all under one condition is edited under it.
  const layers = new Set(parts.map(({ when }) => when?.text)).size > 1 ? parts.filter(({ when }) => !when) : parts;
  if (isNew) draft.changes.delete(probe);
  const [first, second] = layers;
  const exact = layers.find((one) => haveSameRules(one.rules, rules));
  if (exact) return success(exact);
  if (first && !second && !rules.length) return success(first);
  if (!first && parts.length)
    return failure(
      error('not-editable', 'This file has documents under several conditions', {
        file: given,
        hint: 'Make the change by hand.',
      }),
    );
  const what = first ? `is the layer of ${describeRules(first.rules)}` : 'is no layer of the model';
  const hint = 'Give a file in a model dir, with the rules that its path has.';
  return failure(error('not-editable', `This file ${what}`, { file: given, hint }));
}
