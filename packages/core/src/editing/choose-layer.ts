import { basename, resolve } from 'node:path';
import {
  baseOfEntry,
  describeRules,
  entryUnder,
  haveSameRules,
  isSensitiveDir,
  joinPath,
  rulesOfEntry,
  SENSITIVE,
  spellRules,
  type Layer,
  type Model,
  type RuleSet,
  type StandIns,
} from '@overmodel/model';
import { error, failure, parserOf, success, suggest, type Problem, type Result } from '@overmodel/text';
import { relativePath } from '../machine/paths';
import { withDefaults } from '../project/rule-sets';
import type { Workspace } from '../project/workspace';
import type { Editing, EditOptions } from './edit-project';

export function layersUnder({ catalog }: Workspace, rules: RuleSet): Layer[] {
  return catalog.layers.filter((layer) => haveSameRules(layer.rules, rules));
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

const isShared = ({ project }: Workspace, entry = ''): boolean => project.sharedDirs?.includes(entry) ?? false;

/** A new YAML file for these rules, in a model dir or by a pattern. */
function newLayer(workspace: Workspace, rules: RuleSet, sensitive: boolean): Layer | undefined {
  const { project, files } = workspace;
  const names = rules
    .map(({ name }) => name)
    .sort()
    .join();
  const fitting = project.modelDirs.flatMap((entry) => {
    const isSensitive = isSensitiveDir(files, baseOfEntry(entry));
    const folder = rules.flatMap(({ name, value }) => [name, value]).join('/');
    const [own, filled] = [rulesOfEntry(entry), entryUnder(entry, rules)];
    const leaf = sensitive && !isSensitive ? 'secrets' : undefined;
    if (own.length) {
      if (own.sort().join() !== names) return [];
      return { entry, isSensitive, file: parserOf(filled) ? filled : joinPath(filled, `${leaf ?? 'values'}.yaml`) };
    }
    if (parserOf(entry)) return [];
    const stem = [folder, leaf].filter(Boolean).join('/') || 'base';
    return { entry, isSensitive, file: joinPath(entry, `${stem}.yaml`) };
  });
  const own = fitting.filter(({ entry }) => !isShared(workspace, entry));
  const choices = own.length ? own : fitting;
  const chosen = choices.find(({ isSensitive }) => isSensitive === sensitive) ?? choices[0];
  if (!chosen) return undefined;
  const { file, entry, isSensitive } = chosen;
  return { file, entry, rules, sensitive: isSensitive || SENSITIVE.test(basename(file)) };
}

/**
 * The file of exactly these rules that sets a name, else the one with its nearest neighbours, else a new one. A shared
 * model has other readers, so it gets a new name only where it has some of that name's group.
 */
export function layerFor(workspace: Workspace, rules: RuleSet, name: string, sensitive: boolean): Result<Layer> {
  const all = layersUnder(workspace, rules);
  const setsIt = all.findLast((layer) =>
    namesInLayer(workspace, layer).some((own) => own === name || liesInList(name, own)),
  );
  if (setsIt) return success(setsIt);
  const nearness = (layer: Layer): number =>
    namesInLayer(workspace, layer).reduce((most, own) => Math.max(most, sharedParts(name, own)), 0);
  const isWritable = (layer: Layer): boolean =>
    layer.sensitive === sensitive && !workspace.catalog.read(layer).sops && !/\.xml$/i.test(layer.file);
  const isSafe = rules.every((rule) => /^[^./\\][^/\\]*$/.test(rule.name) && /^[^./\\][^/\\]*$/.test(rule.value));
  const fresh = isSafe ? newLayer(workspace, rules, sensitive) : undefined;
  const takes = (layer: Layer): boolean =>
    !isShared(workspace, layer.entry) || !fresh || isShared(workspace, fresh.entry) || nearness(layer) > 0;
  const writable = all.filter((one) => isWritable(one) && takes(one)).sort((a, b) => nearness(a) - nearness(b));
  const layer = writable.at(-1) ?? fresh;
  if (layer) return success(layer);
  const hint = 'Make its file, and list it in modelDirs.';
  return failure(error('not-editable', `No model dir can take a layer for ${describeRules(rules)}`, { hint }));
}

/** The rules of the flags alone. Nothing if one is not allowed, or one of their layers is not checked out. */
export function rulesOfFlags(
  { project, catalog, leftOutUnder }: Workspace,
  given: readonly string[],
  problems: Problem[],
): RuleSet | undefined {
  const spelled = spellRules(given, catalog.layers, project.declared);
  const wrong = [...spelled.problems, ...leftOutUnder(spelled.rules)];
  for (const { name, value } of spelled.rules) {
    const values = project.declared.find((rule) => rule.name === name)?.values;
    if (values && !values.includes(value))
      wrong.push(error('unknown-rule', `${name}=${value} is not an allowed value`, { hint: suggest(value, values) }));
  }
  problems.push(...wrong);
  return wrong.length ? undefined : spelled.rules;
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
  const layers = (draft.changes.has(probe) ? reopen() : workspace).catalog.layers.filter(isIt);
  if (isNew) draft.changes.delete(probe);
  const [first, second] = layers;
  const exact = layers.find((one) => haveSameRules(one.rules, rules));
  if (exact) return success(exact);
  if (first && !second && !rules.length) return success(first);
  const what = first ? `is the layer of ${describeRules(first.rules)}` : 'is no layer of the model';
  const hint = 'Give a file in a model dir, with the rules that its path has.';
  return failure(error('not-editable', `This file ${what}`, { file: given, hint }));
}
