import { getOrAdd } from '../collections/memo';
import { partitionPoint } from '../collections/sorted';
import { LIMITS, PAST } from '../problems/limits';
import type { Notice, Problem } from '../problems/problem';
import { failure, success, type Result } from '../problems/result';
import type { Span } from '../source/place';
import type { Node } from './node';

/** A syntax error. `cause` never quotes the text, which may hold a secret. */
export interface Flaw {
  readonly offset: number;
  readonly cause: string;
  /** The text may be valid, but is past a limit. */
  readonly limit?: boolean;
}

export const tooDeep = (offset: number): Flaw => ({ offset, cause: `it nests ${PAST.depth}`, limit: true });
export const tooMany = (offset: number): Flaw => ({ offset, cause: `it is ${PAST.nodes}`, limit: true });

/** Tells of a line that other readers of the format would take differently. */
export type Doubt = (finding: Problem | Notice) => void;

/** A file's documents, or its first syntax error. */
export type Parsed = Result<readonly Node[], Flaw>;

/** Reads one format into nodes. */
export interface Parser {
  readonly label: string;
  readonly extensions: readonly string[];
  /** Such a file is a layer only where it is named. Model dirs hold files of these kinds for other purposes. */
  readonly onlyWhenNamed?: boolean;
  /** It is given only LF line ends; `parseDocuments` takes any. */
  parse(text: string, doubt: Doubt): Parsed;
}

/** Parses a text with any line ends. Values have LF, and every offset is one of the text as it was given. */
export function parseDocuments(parser: Parser, text: string, doubt: Doubt = () => undefined): Parsed {
  if (isCrowded(text)) return failure(tooMany(0));
  if (!text.includes('\r')) return parser.parse(text, doubt);
  const parsed = parser.parse(text.replace(/\r\n?/g, '\n'), doubt);
  const shortened = Array.from(text.matchAll(/\r\n/g), ({ index }, earlier) => index - earlier);
  const restore = (offset: number): number => offset + partitionPoint(shortened, (at) => at < offset);
  if (!parsed.ok) return failure({ ...parsed.error, offset: restore(parsed.error.offset) });
  const moved = new Map<Node, Node>();
  return success(parsed.value.map((node) => withOffsets(node, restore, moved)));
}

/** `moved` keeps an alias the same node as its anchor. */
function withOffsets(node: Node, restore: (offset: number) => number, moved: Map<Node, Node>): Node {
  const spanOf = ({ start, end }: Span): Span => ({ start: restore(start), end: restore(end) });
  const inner = (child: Node): Node => withOffsets(child, restore, moved);
  return getOrAdd(moved, node, () => {
    if (node.kind === 'list') return { ...node, ...spanOf(node), items: node.items.map(inner) };
    if (node.kind !== 'map') return { ...node, ...spanOf(node) };
    const pairs = node.pairs.map((pair) => ({
      ...pair,
      ...spanOf(pair),
      node: inner(pair.node),
      ...(pair.repeats && { repeats: pair.repeats.map(spanOf) }),
    }));
    return { ...node, ...spanOf(node), pairs };
  });
}

/** The parsers build everything before nodes can be counted, so a file that is far past the limit is not given to them. */
function isCrowded(text: string): boolean {
  if (text.length < 2 * LIMITS.nodes) return false;
  const separator = /[,\r\n][ \t]*[^\s,#]/g;
  let count = 0;
  while (count <= LIMITS.nodes && separator.test(text)) count++;
  return count > LIMITS.nodes;
}
