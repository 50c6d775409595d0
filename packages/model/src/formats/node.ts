import { LIMITS, TOO_DEEP, type Flaw } from '@overmodel/render';

/** What every model format is parsed into. Scalars are text, exactly as typed. */
export type Node = ScalarNode | NullNode | ListNode | MapNode;

export interface ScalarNode {
  readonly kind: 'scalar';
  readonly line: number;
  readonly text: string;
  readonly quoted: boolean;
  /** The format says that it is a number, though the text would not: `10_000`, `+1`, `1e3`. */
  readonly numeric?: boolean;
  /** A YAML alias may put this very node under other names. */
  readonly anchored?: boolean;
}

/** `blank` is YAML's `key:` with nothing after it. */
export interface NullNode {
  readonly kind: 'null' | 'blank';
  readonly line: number;
}

export interface ListNode {
  readonly kind: 'list';
  readonly line: number;
  readonly items: Node[];
}

export interface MapNode {
  readonly kind: 'map';
  readonly line: number;
  readonly pairs: Pair[];
}

export interface Pair {
  readonly key: string;
  readonly line: number;
  readonly node: Node;
}

/** Warns of a line that other readers of the format would take differently. */
export type Doubt = (line: number, message: string, hint: string) => void;

export interface ModelFormat {
  readonly label: string;
  /** The file's documents, or its first syntax error. Line ends are LF. */
  parse(text: string, doubt?: Doubt): Node[] | Flaw;
}

export function textPair(key: string, text: string, line: number, quoted = false): Pair {
  return { key, line, node: { kind: 'scalar', line, text, quoted } };
}

/** Gives the line of each offset, if asked in rising order. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let lineEnd = text.indexOf('\n');
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; line++) lineEnd = text.indexOf('\n', lineEnd + 1);
    return line;
  };
}

/** As JavaScript data, with unquoted numbers and booleans typed. */
export function toPlain(node: Node): unknown {
  if (node.kind === 'list') return node.items.map(toPlain);
  if (node.kind === 'map') return Object.fromEntries(node.pairs.map((pair) => [pair.key, toPlain(pair.node)]));
  if (node.kind !== 'scalar') return null;
  if (node.quoted) return node.text;
  if (node.text === 'true' || node.text === 'false') return node.text === 'true';
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(node.text) ? Number(node.text) : node.text;
}

/** Throws if the data nests past the limit, as data that contains itself does. */
export function fromPlain(data: unknown, depth = 0): Node {
  const line = 0;
  if (depth > LIMITS.depth) throw new RangeError(TOO_DEEP);
  if (data === null || data === undefined) return { kind: 'null', line };
  if (data instanceof Date) return { kind: 'scalar', line, text: data.toISOString(), quoted: true };
  if (Array.isArray(data)) return { kind: 'list', line, items: data.map((item) => fromPlain(item, depth + 1)) };
  if (typeof data !== 'object') return { kind: 'scalar', line, text: String(data), quoted: typeof data === 'string' };
  const entries = (data instanceof Map ? [...data] : Object.entries(data)).filter(([, item]) => item !== undefined);
  return {
    kind: 'map',
    line,
    pairs: entries.map(([key, item]) => ({ key: String(key), line, node: fromPlain(item, depth + 1) })),
  };
}
