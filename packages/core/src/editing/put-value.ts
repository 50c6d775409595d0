import { isEncrypted, splitKey, splitList, type Layer, type Model, type Variable } from '@overmodel/model';
import {
  blockList,
  columnOf,
  editDocument,
  failure,
  jsonParser,
  membersOfNode,
  NOWHERE,
  pairAt,
  parseDocuments,
  parseStrictJson,
  type Flaw,
  type KeyEdit,
  type Node,
  type Pair,
  type Problem,
  type Result,
  type Spelled,
} from '@overmodel/text';
import type { Draft } from './draft';
import { keysForNew, keysOfValue, type ItemForm } from './keys-in-file';
import { documentsOf, openLayerFile, outsideOfLayer, spellingsOf, type ModelFile } from './model-file';

/** A value for a layer. */
export interface NewValue {
  /** As the layer is to hold it: with tags quoted, or encrypted. */
  readonly text: string;
  /** As JSON, if it is a list. */
  readonly list?: string;
  /** It is text even if it looks like a number. */
  readonly quoted?: boolean;
  /** How a YAML file is to spell it. Any other file goes by `text`. */
  readonly yaml?: Spelled;
}

/** `null`, which takes the value of a weaker layer away. Only YAML and JSON have it. */
export const NO_VALUE: NewValue = { text: 'null' };

/** A list as `--set` takes it, as one line of JSON. Numbers keep their digits, and `literal` is given each text. */
export function listAsJson(text: string, literal: (item: string) => string): string {
  const itemAsJson = (item: string): string =>
    /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/.test(item) ? item : JSON.stringify(item);
  const json = Array.isArray(parseStrictJson(text)) ? text : `[${splitList(text).map(itemAsJson).join()}]`;
  return json.replace(/("(?:[^"\\]|\\.)*")|([,:])|\s+/g, (_all, string?: string, mark?: string) => {
    if (string) return JSON.stringify(literal(String(parseStrictJson(string))));
    return mark ? `${mark} ` : '';
  });
}

/** A block list stays one, with its dashes where they were. */
function spellingsOfList({ format, text }: ModelFile, list: string, old: Pair | undefined): Spelled[] {
  const parsed = parseDocuments(jsonParser, list);
  const [node] = parsed.ok ? parsed.value : [];
  if (node?.kind !== 'list') return [];
  const isBlock = format === 'yaml' && old?.node.kind === 'list' && text[old.node.start] === '-';
  const block = isBlock
    ? [blockList(node, Math.max(0, columnOf(text, old.node.start) - columnOf(text, old.start)))]
    : [];
  return [...block, { text: list, node }];
}

function spellingsFor(file: ModelFile, value: NewValue, pair: Pair | undefined): Spelled[] {
  const { text, list, quoted = false, yaml } = value;
  if (value === NO_VALUE) return /json|yaml/.test(file.format) ? [{ text, node: { kind: 'null', ...NOWHERE } }] : [];
  if (yaml && file.format === 'yaml') return [yaml];
  if (list && file.editor.typed) return spellingsOfList(file, list, pair);
  const old = pair?.node;
  if (isEncrypted(text) && file.format === 'yaml')
    return [
      { text: `|\n${text.trimEnd().replace(/^/gm, '  ')}`, node: { kind: 'scalar', ...NOWHERE, text, quoted: true } },
    ];
  const mark = old?.kind === 'scalar' && old.quoted ? /^["']/.exec(file.text.slice(old.start))?.[0] : undefined;
  const written = isEncrypted(text) ? text.replace(/\n/g, ' ').trim() : text;
  return spellingsOf(file, written, mark ?? (quoted && file.editor.typed));
}

/** A value for a name. `path` holds the keys of a name that the file does not have yet. */
export interface Putting {
  readonly path: readonly string[];
  readonly value: NewValue;
  /** For a name with a selector in it. */
  readonly itemForm?: ItemForm;
  /** It is the name's metadata, and gets a key of its own beside the name's. */
  readonly isMetadata?: boolean;
}

/** The same edit in each spelling of its value, best first. */
function editsFor(file: ModelFile, own: readonly number[], { path, value, itemForm, isMetadata }: Putting): KeyEdit[] {
  const keysIn = (index: number): string[] | undefined =>
    file.documents[index] && keysOfValue(file.documents[index], path.join('.'));
  const document = own.findLast(keysIn) ?? own.at(-1) ?? 0;
  const ofValue = keysIn(document) ?? keysForNew(file, document, path, itemForm);
  const keys = isMetadata ? ofValue.with(-1, `${ofValue.at(-1)}._metadata`) : ofValue;
  return spellingsFor(file, value, pairAt(file.documents[document], keys)).map((spelled) => ({
    keys,
    document,
    value: spelled,
  }));
}

/** Edits that give each other name which shares a value, through a YAML alias, the old value for its own. */
function overridesFor({ editor, text, documents }: ModelFile, { keys, document = 0 }: KeyEdit): KeyEdit[] {
  const old = pairAt(documents[document], keys);
  const sharers = (node: Node, above: readonly string[]): string[][] =>
    node === old?.node ? [[...above]] : membersOfNode(node).flatMap((pair) => sharers(pair.node, [...above, pair.key]));
  const others =
    old && documents[document]
      ? sharers(documents[document], []).filter((one) => one.join('\0') !== keys.join('\0'))
      : [];
  return old ? others.map((other) => ({ keys: other, document, value: editor.spelledIn(text, old) })) : [];
}

function putOne(file: ModelFile, own: readonly number[], putting: Putting): Result<string, Flaw> {
  const { editor, text } = file;
  let result: Result<string, Flaw> = failure({
    offset: 0,
    cause: `${editor.parser.label} cannot hold the value of ${putting.path.join('.')}`,
  });
  for (const edit of editsFor(file, own, putting)) {
    result = editDocument(editor, text, [edit]);
    const overrides = result.ok ? [] : overridesFor(file, edit);
    const overridden = overrides.length ? editDocument(editor, text, overrides) : undefined;
    if (overridden?.ok) result = editDocument(editor, overridden.value, [edit]);
    if (result.ok) break;
  }
  return result;
}

/** Gives names values in one layer's file: all at once, or one by one if some need another spelling. */
export function putValues(draft: Draft, layer: Layer, all: readonly Putting[]): Problem[] {
  function put(text: string, some: readonly Putting[]): Result<string, Flaw> {
    const file = openLayerFile(layer, text);
    if (!file.ok) return file;
    const own = documentsOf(file.value, layer);
    if (some.length === 1 && some[0]) return putOne(file.value, own, some[0]);
    const edits = some.flatMap((one) => editsFor(file.value, own, one).slice(0, 1));
    const together = edits.length === some.length ? editDocument(file.value.editor, text, edits) : undefined;
    if (together?.ok) return together;
    const half = put(text, some.slice(0, some.length >> 1));
    return half.ok ? put(half.value, some.slice(some.length >> 1)) : half;
  }
  const depthOf = (path: readonly string[]): number =>
    path.findIndex((_, depth) => path.slice(0, depth).join('.') === (layer.group ?? []).join('.'));
  if (all.some(({ path }) => depthOf(path) < 0)) return draft.edit(layer.file, () => outsideOfLayer(layer));
  const inner = all.map((one) => ({ ...one, path: one.path.slice(depthOf(one.path)) }));
  return draft.edit(layer.file, (text) => put(text || (layer.heading ?? ''), inner));
}

function keysOfVariable({ name, parent }: Variable): string[] {
  return parent?.parent ? [...keysOfVariable(parent), name.slice(parent.name.length + 1)] : [name];
}

/** The keys of a name as it was typed: those by which the model has its start, which may hold dots, and then its own. */
export function pathOfName({ variables }: Model, typed: string): string[] {
  const keys = splitKey(typed.replace(/\[(["'])([^[\]]*)\1\]/g, '[$2]'));
  for (let length = keys.length; length > 0; length--) {
    const variable = variables.get(keys.slice(0, length).join('.'));
    if (variable) return [...keysOfVariable(variable), ...keys.slice(length)];
  }
  return keys;
}
