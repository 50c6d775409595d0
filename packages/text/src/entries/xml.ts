// The entries of XML. An element's members are its attributes, and then its content: a text, or a group of elements.
import type { MapNode, Node, Pair } from '../documents/node';
import { parseDocuments } from '../documents/parser';
import { insideOf, TEXT_KEY, xmlElementsParser } from '../parsers/xml-elements';
import { success } from '../problems/result';
import type { Span } from '../source/place';
import { groupOf, NO_MEMBERS, type Entry, type LaidOut } from './entry';

const COMMENT_OR_DATA = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>/g;

/** On a line below the last element. */
const OWN_COMMENT = /\n\s*<!--/;

function attributeOf({ key, start, node }: Pair): Entry {
  return { kind: 'value', key, word: key.slice(1), start, end: node.end, value: node, node, members: NO_MEMBERS };
}

/** Without the white space that lays it out, and inside a CDATA section that is all of it. */
function spanOfText(text: string, { start, end }: Span): Span {
  const written = text.slice(start, end);
  const isData = /^\s*<!\[CDATA\[(?:(?!\]\]>)[^])*\]\]>\s*$/.test(written);
  const [before, after] = isData ? [/^\s*<!\[CDATA\[/, /\]\]>\s*$/] : [/^[ \t]*\r?\n\s*/, /\s*\n[ \t]*$/];
  const from = start + (before.exec(written)?.[0].length ?? 0);
  return { start: from, end: Math.max(from, end - (after.exec(written)?.[0].length ?? 0)) };
}

/** Where text and elements are mixed, all of it is one value. */
function contentOf(text: string, element: MapNode, hasAttributes: boolean): Entry | undefined {
  const inside = insideOf(text, element);
  const own = element.pairs.find(({ key }) => key === TEXT_KEY)?.node;
  const children = element.pairs
    .flatMap(({ key, node }) => (node.kind === 'list' ? node.items.map((item) => ({ key, item })) : []))
    .sort((a, b) => a.item.start - b.item.start);
  const common = { key: TEXT_KEY, word: '', ...inside, value: inside };
  if (!own) {
    // In .NET's files, `clear` and `remove` act on what stands before them.
    const isOrdered = children.some(({ key }) => key === 'clear' || key === 'remove');
    const members = children.map(({ key, item }) => elementOf(text, key, item, isOrdered));
    const stays = OWN_COMMENT.test(text.slice(members.at(-1)?.end, inside.end));
    return { ...common, kind: 'group', members, isScattered: true, stays, end: inside.start };
  }
  const reads = own.kind === 'scalar' ? own.text : '';
  if (!reads && hasAttributes) return undefined;
  if (children.length) return { ...common, kind: 'value', members: NO_MEMBERS };
  const node: Node = { kind: 'scalar', line: own.line, ...inside, text: reads, quoted: true };
  return { ...common, kind: 'value', value: reads ? spanOfText(text, inside) : inside, node, members: NO_MEMBERS };
}

/** NLog's loggers are rules, whose order is data. */
const isNamedLogger = (key: string, attributes: readonly Entry[]): boolean =>
  /^logger$/i.test(key) &&
  !attributes.some((one) => /^@(?:writeTo|appendTo|final\w*|m(?:in|ax)level|levels)$/i.test(one.key));

function elementOf(text: string, key: string, element: Node, isOrdered: boolean): Entry {
  if (element.kind !== 'map') return groupOf(key, element.start, []);
  const attributes = element.pairs.filter((pair) => pair.key.startsWith('@')).map(attributeOf);
  const content = contentOf(text, element, attributes.length > 0);
  const fields = [...attributes, ...(content?.members ?? [])];
  const fieldOf = (name: string): Entry | undefined => fields.find((one) => one.key === `@${name}` || one.key === name);
  const naming = fieldOf('key') ?? fieldOf('name') ?? fieldOf('id');
  const node = naming?.node ?? naming?.members[0]?.node;
  const label = node?.kind === 'scalar' ? node.text : undefined;
  const goesByName = key === 'add' || isNamedLogger(key, attributes) || fieldOf('value') !== undefined;
  const isPair = label !== undefined && fields.length > 1 && goesByName;
  const { start, end } = element;
  const members = content ? [...attributes, content] : attributes;
  const namer = isPair ? naming : undefined;
  return { kind: 'group', key, label, start, end, value: { start, end }, members, namer, isOrdered };
}

export function xmlLayout(text: string): LaidOut {
  const parsed = parseDocuments(xmlElementsParser, text);
  if (!parsed.ok) return parsed;
  const [document] = parsed.value;
  const [root] = document?.kind === 'map' ? document.pairs : [];
  const element = root?.node.kind === 'list' ? root.node.items[0] : undefined;
  const comments = [...text.matchAll(COMMENT_OR_DATA)]
    .filter(([match]) => match.startsWith('<!--'))
    .map(({ index, 0: match }) => ({ start: index, end: index + match.length }));
  const entry = root && element ? elementOf(text, root.key, element, true) : groupOf('', text.length, []);
  return success({ kind: 'xml', text, documents: [entry], comments });
}
