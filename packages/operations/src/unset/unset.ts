import {
  documentsOf,
  editProject,
  layersUnder,
  leavesOfFile,
  liesInList,
  nameOfKeys,
  namesInLayer,
  openModelFile,
  pickedLayer,
  rulesOfFlags,
  type Editing,
  type EditReport,
  type LayerOptions,
  type NamedPair,
  type Workspace,
} from '@overmodel/core';
import { describeRules, isAtOrBelow, type Layer, type RuleSet } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import {
  editDocument,
  error,
  failure,
  isError,
  someOf,
  suggest,
  type Flaw,
  type Problem,
  type Result,
} from '@overmodel/text';
import { stillUsed } from './still-used';

function unsetIn({ draft }: Editing, layer: Layer, name: string): Problem[] {
  return draft.edit(layer.file, (text) => {
    const file = openModelFile(layer.file, text);
    if (!file.ok) return file;
    const documents = documentsOf(file.value, layer);
    const leaves = leavesOfFile(file.value).filter(
      (leaf) => documents.includes(leaf.document) && isAtOrBelow(leaf.name, name),
    );
    const values = leaves.filter((leaf) => !/\._metadata(?:\.|$)/.test(leaf.name));
    if (!values.length) return failure({ offset: 0, cause: `${name} comes from its metadata, or lies in a list` });
    const without = (removals: readonly Pick<NamedPair, 'keys' | 'document'>[]): Result<string, Flaw> =>
      editDocument(
        file.value.editor,
        text,
        removals.map(({ keys, document }) => ({ keys, document, value: undefined })),
      );
    // Taking out only the leaves would leave `{}` between brackets, which is still a member of its group.
    if (values.length === leaves.length) {
      const whole = without(values.map((leaf) => outermostOf(leaf, name)));
      if (whole.ok) return whole;
    }
    return without(values);
  });
}

/** The first of a leaf's keys that belongs to the name alone. */
function outermostOf({ keys, document }: NamedPair, name: string): Pick<NamedPair, 'keys' | 'document'> {
  const depth = keys.findIndex((_, index) => isAtOrBelow(nameOfKeys(keys.slice(0, index + 1)), name));
  return { keys: keys.slice(0, depth + 1), document };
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
  return refuse(suggest(name, [...workspace.union().variables.keys()]));
}

/** Takes variables out of the layer of exactly the rules of the options. Their metadata stays. */
export function unsetValues(options: LayerOptions, names: readonly string[]): Promise<EditReport> {
  return editProject(options, (editing) => {
    const { workspace, problems } = editing;
    const given = rulesOfFlags(workspace, workspace.project.given, problems);
    if (!given) return;
    const picked = options.file ? pickedLayer(editing, options.file, given) : undefined;
    if (picked?.ok === false) return void problems.push(picked.error);
    const [rules, candidates] = picked ? [picked.value.rules, [picked.value]] : [given, layersUnder(workspace, given)];
    for (const name of names.map(dottedName)) {
      const layers = candidates.filter((layer) => setsName(workspace, layer, name));
      if (layers.length) problems.push(...layers.flatMap((layer) => unsetIn(editing, layer, name)));
      else problems.push(notSetThere(workspace, rules, name));
    }
    if (!problems.some(isError)) editing.notices.push(...stillUsed(editing, rules, names.map(dottedName)));
  });
}
