import { isAtOrBelow, isEncrypted, isIndex, namesAbove, splitList, type Layer, type Model } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import {
  editDocument,
  failure,
  jsonParser,
  membersOfNode,
  NOWHERE,
  pairAt,
  parseDocuments,
  parseStrictJson,
  type Flaw,
  type Node,
  type Problem,
  type Result,
  type Spelled,
} from '@overmodel/text';
import { Draft } from './draft';
import { documentsOf, openModelFile, spellingsOf, type ModelFile } from './model-file';

/** A value for a layer. */
export interface NewValue {
  /** As the layer is to hold it: with tags quoted, or encrypted. */
  readonly text: string;
  /** As JSON, if it is a list. */
  readonly list?: string;
  /** It is text even if it looks like a number. */
  readonly quoted?: boolean;
}

/** The keys under which a document has a name's own value, also inside a list. */
function keysOfValue(node: Node, name: string): string[] | undefined {
  for (const { key, node: inner } of membersOfNode(node).toReversed()) {
    const own = dottedName(key);
    const isLeaf = inner.kind !== 'map' || !inner.pairs.length;
    if (isLeaf && (own === name || own === `${name}.value`)) return [key];
    if (own === name) return [key, 'value'];
    if (!name.startsWith(`${own}.`) && key !== 'value') continue;
    const addsNoName = key === 'value' && !name.startsWith('value.');
    const deeper = keysOfValue(inner, addsNoName ? name : name.slice(own.length + 1));
    if (deeper) return [key, ...deeper];
  }
  return undefined;
}

/** As a flat format spells it: a key with dots goes in brackets. */
function flatKey([first = '', ...rest]: readonly string[]): string {
  return first + rest.map((key) => (key.includes('.') ? `[${key}]` : `.${key}`)).join('');
}

/** Where a new name goes: below as many groups as the document has for it, and flat where its neighbours are. */
export function keysForNew({ editor, documents }: ModelFile, document: number, path: readonly string[]): string[] {
  if (!editor.typed) return [flatKey(path)];
  const keys: string[] = [];
  let [node, rest] = [documents[document], path.join('.')];
  while (node) {
    const pair = membersOfNode(node).findLast((one) => rest.startsWith(`${one.key}.`) && one.node.kind !== 'scalar');
    if (!pair) break;
    keys.push(pair.key);
    rest = rest.slice(pair.key.length + 1);
    node = pair.node;
  }
  const missing = path.slice(path.findIndex((_, depth) => path.slice(depth).join('.') === rest));
  const isFlat = node && membersOfNode(node).some(({ key }) => isAtOrBelow(key, missing[0] ?? ''));
  if (isFlat || missing.join('.') !== rest || missing.some(isIndex)) return [...keys, rest];
  return [...keys, ...missing];
}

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

function spellingsFor(file: ModelFile, { text, list, quoted = false }: NewValue, old: Node | undefined): Spelled[] {
  if (list && file.editor.typed) {
    const parsed = parseDocuments(jsonParser, list);
    return parsed.ok ? parsed.value.map((node) => ({ text: list, node })) : [];
  }
  if (isEncrypted(text) && file.format === 'yaml')
    return [
      { text: `|\n${text.trimEnd().replace(/^/gm, '  ')}`, node: { kind: 'scalar', ...NOWHERE, text, quoted: true } },
    ];
  const mark = old?.kind === 'scalar' && old.quoted ? /^["']/.exec(file.text.slice(old.start))?.[0] : undefined;
  const written = isEncrypted(text) ? text.replace(/\n/g, ' ').trim() : text;
  return spellingsOf(file, written, mark ?? (quoted && file.editor.typed));
}

/** Gives a name a value in one layer's file. `path` holds the keys of a name that the file does not have yet. */
export function putValue(draft: Draft, layer: Layer, path: readonly string[], value: NewValue): Problem[] {
  return draft.edit(layer.file, (text) => {
    const opened = openModelFile(layer.file, text);
    if (!opened.ok) return opened;
    const file = opened.value;
    const own = documentsOf(file, layer);
    const keysIn = (index: number): string[] | undefined =>
      file.documents[index] && keysOfValue(file.documents[index], path.join('.'));
    const document = own.findLast(keysIn) ?? own.at(-1) ?? 0;
    const keys = keysIn(document) ?? keysForNew(file, document, path);
    let result: Result<string, Flaw> = failure({
      offset: 0,
      cause: `${file.editor.parser.label} cannot hold the value of ${path.join('.')}`,
    });
    for (const spelled of spellingsFor(file, value, pairAt(file.documents[document], keys)?.node))
      if (!result.ok) result = editDocument(file.editor, text, [{ keys, document, value: spelled }]);
    return result;
  });
}

/** The keys by which the model has a name, which may hold dots themselves. */
export function pathOfName(model: Model, name: string): string[] {
  const variable = model.variables.get(name);
  if (variable?.parent?.parent)
    return [...pathOfName(model, variable.parent.name), name.slice(variable.parent.name.length + 1)];
  const [above] = namesAbove(name);
  if (variable || !above) return [name];
  return [...pathOfName(model, above), name.slice(above.length + 1)];
}
