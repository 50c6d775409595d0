import type { ParserOptions, XmlDocument, XmlElement, XmlError } from '@rgrove/parse-xml';
import { getOrAdd, once } from '../collections/memo';
import { isNonEmpty, lastOf } from '../collections/non-empty';
import { textPair, type Node, type Pair, type Position } from '../documents/node';
import { tooDeep, type Flaw, type Parsed, type Parser } from '../documents/parser';
import { LIMITS } from '../problems/limits';
import { failure, success, type Result } from '../problems/result';
import { placeOf, type Source } from '../source/place';

export const xmlLibrary = once((): typeof import('@rgrove/parse-xml') => require('@rgrove/parse-xml'));

function parseTree(text: string, options: ParserOptions): Result<XmlDocument, Flaw> {
  try {
    return success(xmlLibrary().parseXml(text, options));
  } catch (cause) {
    const { pos, message = '' } = cause as Partial<XmlError>;
    if (pos === undefined) return failure({ offset: 0, cause: 'it nests too deeply' });
    const reason = message.replace(/ \(line \d+.*|: .*| for element .*/s, '').replace(/^./, (c) => c.toLowerCase());
    // The parser counts code points.
    return failure({ offset: [...text.slice(0, pos * 2)].slice(0, pos).join('').length, cause: reason });
  }
}

export function xmlFlaw(text: string): Flaw | undefined {
  const tree = parseTree(text, { ignoreUndefinedEntities: true });
  return tree.ok ? undefined : tree.error;
}

/** Parses a file whose one document `read` makes of its root element. */
export function parseRoot(
  text: string,
  options: ParserOptions,
  read: (source: Source, root: XmlElement) => Node,
): Parsed {
  if (!text.trim()) return success([]);
  const tree = parseTree(text, { ...options, includeOffsets: true });
  if (!tree.ok) return tree;
  const { root } = tree.value;
  try {
    return success(root ? [read({ file: '', text }, root)] : []);
  } catch (cause) {
    if (cause instanceof RangeError) return failure(tooDeep(0));
    throw cause;
  }
}

export function positionOf(source: Source, { start, end }: XmlElement): Position {
  return { line: placeOf(source, start).line, start, end: Number.isFinite(end) ? end : source.text.length };
}

/** Attributes are members. Their offsets are found anew, since the parser gives only those of elements. */
export function attributesOf(source: Source, { start, attributes }: XmlElement): Pair[] {
  const attribute = /(\s+)([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/y;
  attribute.lastIndex = start + source.text.slice(start, start + 1000).search(/[\s/>]/);
  const pairs: Pair[] = [];
  for (let match; (match = attribute.exec(source.text));) {
    const [, gap = '', key = '', quoted = ''] = match;
    const [keyStart, end] = [match.index + gap.length, attribute.lastIndex];
    const keyAt = { line: placeOf(source, keyStart).line, start: keyStart, end: keyStart + key.length };
    pairs.push(textPair(key, keyAt, attributes[key] ?? '', { start: end - quoted.length, end }));
  }
  return pairs;
}

export const contentOf = ({ children }: XmlElement): string =>
  children.map((child) => (child instanceof xmlLibrary().XmlText ? child.text : '')).join('');

/** White space that only lays an element out over several lines is not part of its text. */
export const withoutLayout = (content: string): string => content.replace(/^[ \t]*\n\s*|\s*\n[ \t]*$/g, '');

/** Elements of one name make a list. Text beside attributes or elements is the member `value`. */
function nodeOf(source: Source, element: XmlElement, depth: number): Node {
  if (depth > LIMITS.depth) throw new RangeError();
  const { XmlElement: Element } = xmlLibrary();
  const position = positionOf(source, element);
  const byName = new Map<string, Node[]>();
  for (const child of element.children)
    if (child instanceof Element) getOrAdd(byName, child.name, () => []).push(nodeOf(source, child, depth + 1));
  const pairs = attributesOf(source, element).filter(({ key }) => !/^xmlns(?::|$)/.test(key));
  for (const [key, items] of byName) {
    if (!isNonEmpty(items)) continue;
    const { line, start } = items[0];
    pairs.push({
      key,
      line,
      start,
      end: start,
      node: items.length > 1 ? { kind: 'list', line, start, end: lastOf(items).end, items } : items[0],
    });
  }
  const content = contentOf(element);

  const own: Node = {
    kind: 'scalar',
    ...position,
    text: withoutLayout(content),
    quoted: false,
  };
  if (!pairs.length && (depth > 0 || content.trim())) return own;
  return {
    kind: 'map',
    ...position,
    pairs: content.trim() ? [...pairs, { key: 'value', ...position, node: own }] : pairs,
  };
}

/** The root element stands for the file, and its name is no part of a variable's. */
const parse = (text: string): Parsed => parseRoot(text, {}, (source, root) => nodeOf(source, root, 0));

export const xmlParser: Parser = { label: 'XML', extensions: ['xml'], onlyWhenNamed: true, parse };
