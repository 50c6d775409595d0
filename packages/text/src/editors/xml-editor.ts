import { getOrAdd, keepingLast } from '../collections/memo';
import type { MapNode, Node, Pair } from '../documents/node';
import { insideOf, startTagOf, xmlElementsParser } from '../parsers/xml-elements';
import { xmlEscape } from '../source/escapes';
import { atEnd, indentAt, lineEndOf, startsLine } from '../source/lines';
import type { Span } from '../source/place';
import { insertAt, type Splice } from '../source/splice';
import { mapAt, ownLines } from './brackets';
import { listWith, type Editor, type ItemEditor, type Reach, type Spelled, type Ways } from './editor';
import { fieldOf } from './item-keys';

// A value's text is as it stands in the file: with its entities, and without the quotes of an attribute.

const isAttribute = (key: string): boolean => key.startsWith('@');
const escaped = (text: string): string => text.replace(/[&<>"\t\n\r]/g, xmlEscape);
const inQuotes = (raw: string, quote: string): string =>
  quote + raw.replaceAll(quote, quote === '"' ? '&quot;' : '&apos;') + quote;

/** The file's own step of indentation, and its way to close an empty element. */
const styleOf = keepingLast((text: string) => ({
  unit: /^([ \t]+)</m.exec(text)?.[1] ?? (/>\s*\n\s*</.test(text) || !/<\/.*<\//.test(text) ? '  ' : undefined),
  close: /\S\/>/.test(text) && !/ \/>/.test(text) ? '/>' : ' />',
}));

/** An element that has only the fields which name it. */
function elementOf(text: string, name: string, item: MapNode, indent: string | undefined): string {
  const { unit = '', close } = styleOf(text);
  const valueOf = (key: string): string => escaped(fieldOf(item, key)?.text ?? '');
  const keys = item.pairs.map(({ key }) => key);
  const tag =
    name +
    keys
      .filter(isAttribute)
      .map((key) => ` ${key.slice(1)}="${valueOf(key)}"`)
      .join('');
  const [before, after] = indent === undefined ? ['', ''] : [`\n${indent}${unit}`, `\n${indent}`];
  const children = keys.filter((key) => !isAttribute(key)).map((key) => `${before}<${key}>${valueOf(key)}</${key}>`);
  return children.length ? `<${tag}>${children.join('')}${after}</${name}>` : `<${tag}${close}`;
}

/** On a line of its own if its neighbour is, below a comment that ends the neighbour's line. */
function after(text: string, neighbour: Span, name: string, item: MapNode): Ways {
  if (!startsLine(text, neighbour.start)) return [[insertAt(neighbour.end, elementOf(text, name, item, undefined))]];
  const [indent, lineEnd] = [indentAt(text, neighbour.start), lineEndOf(text, neighbour.end)];
  const at = /^\s*(?:<!--.*-->\s*)?$/.test(text.slice(neighbour.end, lineEnd)) ? lineEnd : neighbour.end;
  return [[insertAt(at, `\n${indent}${elementOf(text, name, item, indent)}`)]];
}

/** Puts something between the tags of an element that has only one. */
function opened(text: string, element: Span, content: string): Splice {
  const { name, filled, end } = startTagOf(text, element.start);
  return { start: filled, end, text: `>${content}</${name}>` };
}

const lastChildren = new WeakMap<MapNode, Node | undefined>();

function lastChildOf(element: MapNode): Node | undefined {
  const lastOfEachName = (): Node[] =>
    element.pairs.flatMap(({ node }) => (node.kind === 'list' && node.items.at(-1)) || []);
  return getOrAdd(lastChildren, element, () =>
    lastOfEachName()
      .sort((a, b) => a.end - b.end)
      .at(-1),
  );
}

function addChild(text: string, parent: MapNode, name: string, item: MapNode): Ways {
  const last = lastChildOf(parent);
  if (last) return after(text, last, name, item);
  const [{ unit }, outer] = [styleOf(text), indentAt(text, parent.start)];
  const indent = unit !== undefined && startsLine(text, parent.start) ? outer + unit : undefined;
  const [before, end] = indent === undefined ? ['', ''] : [`\n${indent}`, `\n${outer}`];
  const child = before + elementOf(text, name, item, indent);
  if (startTagOf(text, parent.start).isClosed) return [[opened(text, parent, child + end)]];
  const inside = insideOf(text, parent);
  const start = inside.start + text.slice(inside.start, inside.end).trimEnd().length;
  return [[{ start, end: inside.end, text: child + end }]];
}

function addAttribute(text: string, element: MapNode, key: string, raw: string): Ways {
  const last = element.pairs.findLast((pair) => isAttribute(pair.key));
  const gap = last && startsLine(text, last.start) ? `\n${indentAt(text, last.start)}` : ' ';
  const quote = last ? text.charAt(last.node.start) : '"';
  return [[insertAt(startTagOf(text, element.start).filled, `${gap}${key.slice(1)}=${inQuotes(raw, quote)}`)]];
}

function add(reach: Reach, { node, text: raw }: Spelled): Ways {
  const { text, chain, root, missing } = reach;
  const [key = ''] = missing;
  const [parent, item] = [mapAt(reach, chain.length), node.kind === 'list' ? node.items[0] : undefined];
  if (item?.kind !== 'map') return parent && isAttribute(key) ? addAttribute(text, parent, key, raw) : [];
  if (!root) return [[atEnd(text, elementOf(text, key, item, ''))]];
  return parent && chain.length ? addChild(text, parent, key, item) : [];
}

function replace(reach: Reach, { key, node }: Pair, { text: raw }: Pick<Spelled, 'text'>): Ways {
  const { text, chain } = reach;
  if (isAttribute(key)) return [[{ ...node, text: inQuotes(raw, text.charAt(node.start)) }]];
  const element = mapAt(reach, chain.length - 1);
  if (!element || lastChildOf(element)) return [];
  return [[startTagOf(text, element.start).isClosed ? opened(text, element, raw) : { ...node, text: raw }]];
}

const items: ItemEditor = {
  listOf: (item) => ({ node: listWith(item), text: '' }),
  add: ({ text, chain }, list, item) => after(text, list.items.at(-1) ?? list, chain.at(-1)?.key ?? '', item),
  remove({ text, chain }, _list, { start, end }) {
    // The root stays, and so does an element with a comment in it.
    if (chain.length <= 2 || text.slice(start, end).includes('<!--')) return [];
    return [[ownLines(text, start, end) ?? { start, end, text: '' }]];
  },
};

export const xmlEditor: Editor = {
  parser: xmlElementsParser,
  typed: false,
  spelledIn(text, { key, node }) {
    const written = text.slice(node.start, node.end).replaceAll('\r\n', '\n');
    return { node, text: isAttribute(key) ? written.slice(1, -1) : written };
  },
  replace,
  add,
  items,
  opens(reach, { node }) {
    const parent = mapAt(reach, reach.chain.length);
    return node.kind === 'list' && parent && !lastChildOf(parent) ? '' : undefined;
  },
  remove(reach, pair) {
    if (!isAttribute(pair.key)) return replace(reach, pair, { text: '' });
    let { start } = pair;
    while (/\s/.test(reach.text.charAt(start - 1))) start--;
    return [[{ start, end: pair.node.end, text: '' }]];
  },
  whyNot({ chain, root }) {
    if (!chain.length) return `lies below another root element than ${root?.pairs[0]?.key}, which this file has`;
    return 'cannot be written where text and elements would be mixed';
  },
};
