import { resolve } from 'node:path';
import {
  describeRules,
  haveSameRules,
  knownRules,
  selectLayers,
  spellRules,
  splitRules,
  valueProblems,
  withImplied,
  type Layer,
  type Model,
  type RuleSet,
  type StandIns,
} from '@overmodel/model';
import { error, failure, success, type Problem, type Result } from '@overmodel/text';
import { locationOrAsGiven, pathKey, typedPathFrom } from '../machine/paths';
import { fitsWindows } from '../machine/target-path';
import { withDefaults } from '../project/rule-sets';
import type { Workspace } from '../project/workspace';
import type { Editing, EditOptions } from './edit-project';
import { nameInLayer } from './model-file';
import { newLayer } from './new-layer';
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

function placeForNew({ project }: Workspace, rules: RuleSet): string {
  if (project.modelDirs.every(({ isReadOnly }) => isReadOnly))
    return 'The shared model cannot be edited here. Make a folder for your own values, and list it in modelDirs.';
  if (rules.every(({ value }) => fitsWindows(value))) return 'Make its file, and list it in modelDirs.';
  return 'Windows cannot hold its file name. List a plain folder in modelDirs, where a file can name its own rules.';
}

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
  const hint = hasSeveral ? 'Give each rule one value.' : placeForNew(workspace, rules);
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

/** The layer at a typed path, which may reach it through a symlink or spell it in another case. */
function knownLayer({ project: { cwd }, catalog: { layers } }: Workspace, given: string): Layer | undefined {
  const keyOf = (file: string): string => pathKey(locationOrAsGiven(resolve(cwd, file)));
  const key = keyOf(given);
  return (
    layers.find(({ file }) => resolve(cwd, file) === resolve(cwd, given)) ??
    layers.find(({ file }) => keyOf(file) === key)
  );
}

/** The layer of `--file`. It has to have just the rules of the flags, if any are given. */
export function pickedLayer({ workspace, draft, reopen }: Editing, given: string, rules: RuleSet): Result<Layer> {
  const { cwd } = workspace.project;
  const probe = knownLayer(workspace, given)?.file ?? typedPathFrom(cwd, resolve(cwd, given));
  const isIt = ({ file }: Layer): boolean => resolve(cwd, file) === resolve(cwd, probe);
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
