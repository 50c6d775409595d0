import type { Layer, Rule } from '@overmodel/model';
import { dottedName, isValue } from '@overmodel/render';
import { editDocument, error, failure, notice, someOf, suggest, type Notice, type Problem } from '@overmodel/text';
import { layersUnder, modelUnderFlags, namesInLayer, rulesOfFlags } from '../../editing/choose-layer';
import { editProject, type Editing, type EditReport } from '../../editing/edit-project';
import { documentsOf, isAtOrBelow, leavesOfFile, openModelFile } from '../../editing/model-file';
import { labelOf, ruleTexts } from '../../project/rule-text';
import { usesOf } from '../describe/uses';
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
function stillUsed({ workspace, reopen }: Editing, rules: readonly Rule[], name: string): Notice[] {
  if (isValue(modelUnderFlags(reopen(), rules).lookup(name))) return [];
  const [use] = usesOf(workspace, modelUnderFlags(workspace, rules), name);
  return use
    ? [
        notice('still-used', `${name} has no value now under ${labelOf(ruleTexts(rules))}, but this template uses it`, {
          file: use.file,
          line: use.line,
          variable: name,
          hint: 'See what fails: overmodel validate',
        }),
      ]
    : [];
}

/** Takes variables out of the layer of exactly the rules of the options. Their metadata stays. */
export function unsetValues(options: LayerOptions, names: readonly string[]): Promise<EditReport> {
  return editProject(options, (editing) => {
    const { workspace, problems } = editing;
    const rules = rulesOfFlags(workspace, workspace.project.given, problems);
    const picked = rules && options.file ? pickedLayer(editing, options.file, rules) : undefined;
    if (!rules || picked?.ok === false) return void problems.push(...(picked?.ok === false ? [picked.error] : []));
    for (const name of names.map(dottedName)) {
      const setsIt = (layer: Layer): boolean =>
        namesInLayer(workspace, layer).some(
          (own) => isAtOrBelow(own, name) || (isAtOrBelow(name, own) && /^\d/.test(name.slice(own.length + 1))),
        );
      const layers = (picked ? [picked.value] : layersUnder(workspace, rules)).filter(setsIt);
      problems.push(...layers.flatMap((layer) => unsetIn(editing, layer, name)));
      if (layers.length) {
        editing.notices.push(...stillUsed(editing, picked?.value.rules ?? rules, name));
        continue;
      }
      const elsewhere = workspace.catalog.layers.filter(setsIt).map(({ file }) => file);
      const hint = elsewhere.length
        ? `It is set in ${someOf(elsewhere, 5)}.`
        : suggest(name, [...workspace.union().variables.keys()]);
      problems.push(
        error(
          'undefined-variable',
          `${name} is not set in the layer of ${labelOf(ruleTexts(picked?.value.rules ?? rules))}`,
          { variable: name, hint },
        ),
      );
    }
  });
}
