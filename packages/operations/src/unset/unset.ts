import {
  documentsOf,
  editProject,
  itemIn,
  layersUnder,
  liesInList,
  namesInLayer,
  openModelFile,
  pickedLayer,
  rulesOfFlags,
  withoutName,
  type Editing,
  type EditReport,
  type LayerOptions,
  type Workspace,
} from '@overmodel/core';
import { describeRules, escapedDotHint, isAtOrBelow, type Layer, type RuleSet, type Setting } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import { error, groupsOf, isError, someOf, suggest, type Problem } from '@overmodel/text';
import { stillUsed } from './still-used';

export interface UnsetOptions extends LayerOptions {
  /** Takes the names, with their metadata, out of every layer. */
  readonly everywhere?: boolean;
}

function unsetIn({ draft }: Editing, layer: Layer, name: string, everywhere: boolean): Problem[] {
  return draft.edit(layer.file, (text) => {
    const file = openModelFile(layer.file, text);
    return file.ok ? withoutName(file.value, name, everywhere ? undefined : documentsOf(file.value, layer)) : file;
  });
}

/** One layer of each file that has anything of the name. */
function layersWith({ catalog }: Workspace, name: string): Layer[] {
  const mentions = ({ name: own, node }: Setting): boolean =>
    isAtOrBelow(own, name) ||
    (node.kind === 'list' &&
      liesInList(name, own) &&
      (!name.includes('=') || itemIn(node, name.slice(own.length + 1)) !== undefined));
  const layers = catalog.layers.filter((layer) =>
    catalog.read(layer).documents.some(({ settings }) => settings.some(mentions)),
  );
  return groupsOf(layers, ({ file }) => file).map(([first]) => first);
}

function unsetEverywhere(editing: Editing, { file }: UnsetOptions, names: readonly string[]): void {
  const { workspace, problems } = editing;
  if (file || workspace.project.given.length)
    return void problems.push(
      error('usage', '--everywhere takes no rules and no file', { hint: 'Leave one of them out.' }),
    );
  for (const name of names) {
    const layers = layersWith(workspace, name);
    const hint = layers.length ? undefined : suggest(name, [...workspace.union().variables.keys()]);
    if (!layers.length)
      problems.push(error('undefined-variable', `${name} is not declared in any layer`, { variable: name, hint }));
    problems.push(...layers.flatMap((layer) => unsetIn(editing, layer, name, true)));
  }
  if (!problems.some(isError)) editing.notices.push(...stillUsed(editing, [], names));
}

function setsName(workspace: Workspace, layer: Layer, name: string): boolean {
  return namesInLayer(workspace, layer).some((own) => isAtOrBelow(own, name) || liesInList(name, own));
}

function notSetThere(workspace: Workspace, rules: RuleSet, name: string): Problem {
  const elsewhere = workspace.catalog.layers
    .filter((layer) => setsName(workspace, layer, name))
    .map(({ file }) => file);
  const message = `${name} is not set in the layer of ${describeRules(rules)}`;
  const refuse = (hint: string | undefined): Problem => error('undefined-variable', message, { variable: name, hint });
  if (elsewhere.length) return refuse(`It is set in ${someOf(elsewhere, 5)}.`);
  return refuse(escapedDotHint(name) ?? suggest(name, [...workspace.union().variables.keys()]));
}

/** Takes variables out of the layer of exactly the rules of the options. Their metadata stays. */
export function unsetValues(options: UnsetOptions, names: readonly string[]): Promise<EditReport> {
  return editProject(options, (editing) => {
    if (options.everywhere) return unsetEverywhere(editing, options, names.map(dottedName));
    const { workspace, problems } = editing;
    const given = rulesOfFlags(workspace, workspace.project.given, problems);
    if (!given) return;
    const picked = options.file ? pickedLayer(editing, options.file, given) : undefined;
    if (picked?.ok === false) return void problems.push(picked.error);
    const [rules, candidates] = picked ? [picked.value.rules, [picked.value]] : [given, layersUnder(workspace, given)];
    for (const name of names.map(dottedName)) {
      const layers = candidates.filter((layer) => setsName(workspace, layer, name));
      if (layers.length) problems.push(...layers.flatMap((layer) => unsetIn(editing, layer, name, false)));
      else problems.push(notSetThere(workspace, rules, name));
    }
    if (!problems.some(isError)) editing.notices.push(...stillUsed(editing, rules, names.map(dottedName)));
  });
}
