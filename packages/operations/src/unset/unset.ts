import {
  brokenByEdit,
  documentsOf,
  editProject,
  hasItemName,
  layersUnder,
  leftOutAnywhere,
  liesInList,
  modelUnderFlags,
  nameInLayer,
  namesInLayer,
  openLayerFile,
  openModelFile,
  outsideOfLayer,
  pickedLayer,
  readThroughPrograms,
  rulesOfFlags,
  sharingProblem,
  withoutName,
  type Editing,
  type EditReport,
  type LayerOptions,
  type Workspace,
} from '@overmodel/core';
import {
  describeRules,
  escapedDotHint,
  isAtOrBelow,
  namesAbove,
  readText,
  withBrackets,
  withIndexes,
  type Layer,
  type RuleSet,
} from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import { error, groupsOf, isError, someOf, suggest, type Problem } from '@overmodel/text';
import { stillUsed } from './still-used';

export interface UnsetOptions extends LayerOptions {
  /** Takes the names, with their metadata, out of every layer. */
  readonly everywhere?: boolean;
}

/** Whether the item that a name lies in is merged into that of a weaker layer. */
function overridesItem(workspace: Workspace, layer: Layer, name: string): boolean {
  if (!name.includes('=')) return false;
  const { layers } = modelUnderFlags(workspace, layer.rules);
  const only = layers.slice(0, layers.indexOf(layer) + 1);
  const model = workspace.modelFor(layer.rules, { standIns: 'sources', only });
  const above = namesAbove(withIndexes(model, name)).map((one) => model.variables.get(one));
  const fields = above.findLast((variable) => variable?.isItem)?.members?.values() ?? [];
  return [...fields].some(({ settings }) => settings.some((setting) => setting.layer !== layer));
}

function unsetIn({ workspace, draft }: Editing, layer: Layer, name: string, everywhere: boolean): Problem[] {
  return draft.edit(layer.file, (text) => {
    const [file, own] = [openLayerFile(layer, text), nameInLayer(layer, name)];
    if (!file.ok) return file;
    if (own === undefined) return outsideOfLayer(layer);
    const documents = everywhere ? undefined : documentsOf(file.value, layer);
    return withoutName(file.value, own, { documents, isOverride: overridesItem(workspace, layer, name) });
  });
}

/** A layer that has a list need not have every item of it, nor every field of an item. */
function lacksItem({ files }: Workspace, layer: Layer, name: string): boolean {
  const { file } = layer;
  const decoded = name.includes('=') ? readText(files, file) : undefined;
  const opened = decoded?.ok ? openModelFile(file, decoded.value.text) : undefined;
  return opened?.ok === true && !hasItemName(opened.value, nameInLayer(layer, name) ?? name);
}

/** One layer of each file that has anything of the name. */
function layersWith(workspace: Workspace, name: string): Layer[] {
  const { catalog } = workspace;
  const isDeclared = (layer: Layer): boolean =>
    catalog.read(layer).documents.some(({ settings }) => settings.some((setting) => isAtOrBelow(setting.name, name)));
  const layers = catalog.layers.filter((layer) => isDeclared(layer) || setsName(workspace, layer, name));
  return groupsOf(layers, ({ file }) => file).map(([first]) => first);
}

/** A key beside YAML's `<<` hides a value that shows once the key is gone. */
function uncovered(after: Workspace, names: readonly string[]): Problem[] {
  return names.flatMap((name) =>
    layersWith(after, name)
      .filter(({ entry }) => !entry?.isReadOnly)
      .map(({ file }) =>
        error('not-editable', `${withBrackets(name)} would still get a value from an alias`, {
          file,
          variable: name,
          hint: 'Unset it at the anchor first, or make the change by hand.',
        }),
      ),
  );
}

function unsetEverywhere(editing: Editing, { file }: UnsetOptions, names: readonly string[]): void {
  const { workspace, problems } = editing;
  if (file || workspace.project.given.length)
    return void problems.push(
      error('usage', '--everywhere takes no rules and no file', { hint: 'Leave one of them out.' }),
    );
  problems.push(...leftOutAnywhere(workspace));
  for (const name of names) {
    const layers = layersWith(workspace, name);
    const hint = layers.length ? undefined : suggest(name, [...workspace.union().variables.keys()]);
    if (!layers.length)
      problems.push(
        error('undefined-variable', `${withBrackets(name)} is not declared in any layer`, { variable: name, hint }),
      );
    // Where only a git source or a package has the name, the edit is refused for that.
    const editable = layers.filter(({ entry }) => !entry?.isReadOnly);
    problems.push(...(editable.length ? editable : layers).flatMap((layer) => unsetIn(editing, layer, name, true)));
  }
  if (!problems.some(isError)) problems.push(...uncovered(editing.reopen(), names));
  if (!problems.some(isError))
    problems.push(
      ...brokenByEdit(
        editing,
        names.flatMap((name) => layersWith(workspace, name)),
      ),
    );
  if (!problems.some(isError)) editing.notices.push(...stillUsed(editing, [], names));
}

function setsName(workspace: Workspace, layer: Layer, name: string): boolean {
  const isNear = namesInLayer(workspace, layer).some((own) => isAtOrBelow(own, name) || liesInList(name, own));
  return isNear && !lacksItem(workspace, layer, name);
}

/** To take an override back leaves the shared model's value as it is. */
function ownAmong(layers: readonly Layer[]): readonly Layer[] {
  const own = layers.filter(({ entry }) => !entry?.isShared);
  return own.length ? own : layers;
}

function notSetThere(workspace: Workspace, rules: RuleSet, name: string): Problem {
  const elsewhere = workspace.catalog.layers
    .filter((layer) => setsName(workspace, layer, name))
    .map(({ file }) => file);
  const message = `${withBrackets(name)} is not set in the layer of ${describeRules(rules)}`;
  const refuse = (hint: string | undefined): Problem => error('undefined-variable', message, { variable: name, hint });
  const ofItem = /=[^.]*$/.test(name) ? ' To leave an item out here, list it under the metadata `remove`.' : '';
  if (elsewhere.length) return refuse(`It is set in ${someOf(elsewhere, 5)}.${ofItem}`);
  return refuse(escapedDotHint(name) ?? suggest(name, [...workspace.union().variables.keys()]));
}

/** Takes variables out of the layer of exactly the rules of the options. Their metadata stays. */
export function unsetValues(options: UnsetOptions, names: readonly string[]): Promise<EditReport> {
  return editProject(options, (editing) => {
    if (options.everywhere) return unsetEverywhere(editing, options, names.map(dottedName));
    const { workspace, problems } = editing;
    const given = rulesOfFlags(workspace, workspace.project.given, problems);
    if (!given) return;
    readThroughPrograms(workspace, given);
    const picked = options.file ? pickedLayer(editing, options.file, given) : undefined;
    if (picked?.ok === false) return void problems.push(picked.error);
    const [rules, candidates] = picked ? [picked.value.rules, [picked.value]] : [given, layersUnder(workspace, given)];
    for (const name of names.map(dottedName)) {
      const layers = ownAmong(candidates.filter((layer) => setsName(workspace, layer, name)));
      const unset = (layer: Layer): Problem | Problem[] =>
        (!picked && sharingProblem(workspace, layer, name)) || unsetIn(editing, layer, name, false);
      if (layers.length) problems.push(...layers.flatMap(unset));
      else problems.push(notSetThere(workspace, rules, name));
    }
    if (!problems.some(isError)) problems.push(...brokenByEdit(editing, candidates));
    if (!problems.some(isError)) editing.notices.push(...stillUsed(editing, rules, names.map(dottedName)));
  });
}
