// The `when` of a document, and whether it is one.
import { dottedName } from '@overmodel/render';
import { failure, type MapNode, notice, type Notice, type Result, type ScalarNode } from '@overmodel/text';
import { placeInFile } from '../documents/in-file';
import { readCondition, type Condition } from '../expressions/condition';
import { undeclaredIn, type KnownNames } from '../expressions/operands';
import type { ExpressionFault } from '../expressions/translate';
import type { Layer } from '../layers/layer';
import { IGNORED_HINT } from '../metadata/metadata';
import { placeOfSetting, type Annotation } from '../settings/setting';
import { whenOf } from './document-rules';

export const selfOf = ({ group = [] }: Layer): string => group.join('.');

/** Earlier releases let `when` be a note, so it counts only if it is well formed and its names exist. */
function conditionIn(node: ScalarNode, layer: Layer, known: KnownNames): Result<Condition, ExpressionFault> {
  const { text } = node;
  const read = readCondition(node, known.declares);
  if (!read.ok) return read;
  const condition = read.value;
  const name = condition.kind === 'name' ? dottedName(condition.name) : '';
  const path = { start: 0, end: text.length, root: undefined, keys: [name], isAsked: false };
  const names = condition.kind === 'name' ? { text, paths: [path] } : condition.expression;
  const fault = name.startsWith('@rules.') ? undefined : undeclaredIn(names, { self: selfOf(layer) }, known);
  return fault ? failure(fault) : read;
}

/** The `when` of a document, if it has one that counts. */
export function conditionOfDocument(layer: Layer, document: MapNode, known: KnownNames): Layer['when'] {
  const node = whenOf(document);
  return node && conditionIn(node, layer, known).ok ? { text: node.text, line: node.line } : undefined;
}

export function conditionOf({ when }: Layer, { declares }: KnownNames): Condition | undefined {
  const read = when && readCondition(when, declares);
  return read?.ok ? read.value : undefined;
}

/** The names of a catalog, and the texts of its files. */
type Texts = KnownNames & { read(layer: Layer): { readonly text?: string } };

function ignoredWhen(catalog: Texts, annotation: Annotation): Notice {
  const { name, layer, node } = annotation;
  const isAtRoot = name === selfOf(layer);
  const read = isAtRoot && node.kind === 'scalar' ? conditionIn(node, layer, catalog) : undefined;
  if (node.kind !== 'scalar' || read?.ok !== false) {
    const message = '`when` counts only at the root of a document in a model file, and is ignored here';
    return notice('ignored-metadata', message, {
      ...placeOfSetting(annotation),
      variable: isAtRoot ? '' : name,
      hint: IGNORED_HINT,
    });
  }
  const { message, offset, hint } = read.error;
  return notice('ignored-metadata', `This \`when\` ${message}, so it cannot keep its document from counting`, {
    ...placeInFile(layer.file, catalog.read(layer).text, node, offset),
    hint: [hint, IGNORED_HINT].filter(Boolean).join('\n'),
  });
}

export function ignoredConditions(catalog: Texts, annotations: readonly Annotation[]): Notice[] {
  const isIgnored = ({ key, value, name, layer }: Annotation): boolean =>
    key === 'when' && value !== undefined && !(layer.when && name === selfOf(layer));
  return annotations.filter(isIgnored).map((annotation) => ignoredWhen(catalog, annotation));
}
