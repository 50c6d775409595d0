import { isAtOrBelow, type Layer, type Rule } from '@overmodel/model';
import { dottedName, isValue } from '@overmodel/render';
import {
  editDocument,
  error,
  failure,
  isError,
  notice,
  someOf,
  suggest,
  type Notice,
  type Problem,
} from '@overmodel/text';
import { layersUnder, liesInList, modelUnderFlags, namesInLayer, rulesOfFlags } from '../../editing/choose-layer';
import { editProject, type Editing, type EditReport } from '../../editing/edit-project';
import { documentsOf, leavesOfFile, openModelFile } from '../../editing/model-file';
import { labelOf, ruleTexts } from '../../project/rule-text';
import type { Workspace } from '../../workspace/workspace';
import { useFinder } from '../describe/uses';
import { pickedLayer, type LayerOptions } from './set';

function unsetIn({ draft }: Editing, layer: Layer, name: string): Problem[] {
  return draft.edit(layer.file, (text) => {
    const file = openModelFile(layer.file, text);
    if (!file.ok) return file;
    const documents = documentsOf(file.value, layer);
    const own = leavesOfFile(file.value).filter(
      (leaf) =>
        documents.includes(leaf.document) && isAtOrBelow(leaf.name, name) && !/\._metadata(?:\.|$)/.test(leaf.name),
    );
    if (!own.length) return failure({ offset: 0, cause: `${name} comes from its metadata, or lies in a list` });
    return editDocument(
      file.value.editor,
      text,
      own.map(({ keys, document }) => ({ keys, document, value: undefined })),
    );
  });
}

/** The next apply would fail if a template needs a value that no layer gives any more. */
function stillUsed({ workspace, reopen }: Editing, rules: readonly Rule[], names: readonly string[]): Notice[] {
  const after = modelUnderFlags(reopen(), rules);
  const usesOf = useFinder(workspace, modelUnderFlags(workspace, rules));
  return names.flatMap((name) => {
    const [use] = isValue(after.lookup(name)) ? [] : usesOf(name);
    const message = `${name} has no value now under ${labelOf(ruleTexts(rules))}, but this template uses it`;
    return use
      ? notice('still-used', message, {
          file: use.file,
          line: use.line,
          variable: name,
          hint: 'See what fails: overmodel validate',
        })
      : [];
  });
}

function setsName(workspace: Workspace, layer: Layer, name: string): boolean {
  return namesInLayer(workspace, layer).some((own) => isAtOrBelow(own, name) || liesInList(name, own));
}

function notSetThere(workspace: Workspace, rules: readonly Rule[], name: string): Problem {
  const elsewhere = workspace.catalog.layers
    .filter((layer) => setsName(workspace, layer, name))
    .map(({ file }) => file);
  const hint = elsewhere.length
    ? `It is set in ${someOf(elsewhere, 5)}.`
    : suggest(name, [...workspace.union().variables.keys()]);
  return error('undefined-variable', `${name} is not set in the layer of ${labelOf(ruleTexts(rules))}`, {
    variable: name,
    hint,
  });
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
    const dotted = names.map(dottedName);
    for (const name of dotted) {
      const layers = candidates.filter((layer) => setsName(workspace, layer, name));
      if (layers.length) problems.push(...layers.flatMap((layer) => unsetIn(editing, layer, name)));
      else problems.push(notSetThere(workspace, rules, name));
    }
    if (!problems.some(isError)) editing.notices.push(...stillUsed(editing, rules, dotted));
  });
}
