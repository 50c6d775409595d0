import type { XmlElement } from '@rgrove/parse-xml';
import { groupsOf } from '../collections/non-empty';
import { flatDocument, type MapNode, type Node, type Pair } from '../documents/node';
import type { Parsed, Parser } from '../documents/parser';
import { LIMITS } from '../problems/limits';
import { placeOf, type Source, type Span } from '../source/place';
import { attributesOf, contentOf, parseRoot, positionOf, withoutLayout, xmlLibrary } from './xml';

// XML as an editor needs it. An element is a mapping: its attributes as `@name`, a list for each name of child
// elements, and without those its text. So an element has one path, however many like it there are.

/** Where an element keeps its text. */
export const TEXT_KEY = '#text';

/** Where the start tag of an element has its last attribute, and where that tag ends. */
export function startTagOf(
  text: string,
  start: number,
): { name: string; filled: number; end: number; isClosed: boolean } {
  const tag = /<([^\s/>]+)((?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/y;
  tag.lastIndex = start;
  const [whole = '', name = '', attributes = '', slash] = tag.exec(text) ?? [];
  return {
    name,
    filled: start + 1 + name.length + attributes.length,
    end: start + whole.length,
    isClosed: slash === '/',
  };
}

/** What stands between an element's tags. */
export function insideOf(text: string, { start, end }: Span): Span {
  const tag = startTagOf(text, start);
  return { start: tag.end, end: tag.isClosed ? tag.end : text.lastIndexOf('</', end - 1) };
}

function listsOf(source: Source, elements: readonly XmlElement[], depth: number): Pair[] {
  return groupsOf(elements, ({ name }) => name).map((alike) => {
    const items = alike.map((element) => mapOf(source, element, depth + 1));
    const { start } = alike[0];
    const { line } = placeOf(source, start);
    return {
      key: alike[0].name,
      line,
      start,
      end: start,
      node: { kind: 'list', line, start, end: items.at(-1)?.end ?? start, items },
    };
  });
}

function mapOf(source: Source, element: XmlElement, depth: number): MapNode {
  if (depth > LIMITS.depth) throw new RangeError();
  const position = positionOf(source, element);
  const attributes = attributesOf(source, element).map((pair) => ({ ...pair, key: `@${pair.key}` }));
  const children = element.children.filter((child) => child instanceof xmlLibrary().XmlElement);
  const text = withoutLayout(contentOf(element));
  const inside = { line: position.line, ...insideOf(source.text, position) };
  const node: Node =
    text.trim() || (text && !children.length)
      ? { kind: 'scalar', ...inside, text, quoted: true }
      : { kind: 'blank', ...inside };
  const own = children.length && node.kind === 'blank' ? [] : [{ key: TEXT_KEY, ...inside, end: inside.start, node }];
  return { kind: 'map', ...position, pairs: [...attributes, ...listsOf(source, children, depth), ...own] };
}

const parse = (text: string): Parsed =>
  parseRoot(text, { ignoreUndefinedEntities: true }, (source, root) => flatDocument(text, listsOf(source, [root], 0)));

export const xmlElementsParser: Parser = { label: 'XML', extensions: [], parse };
