import { LIMITS } from '../problems/limits';
import { NOWHERE, type Node } from './node';
import { tooDeep } from './parser';

/** As JavaScript data, with unquoted numbers and booleans typed. */
export function toPlain(node: Node): unknown {
  if (node.kind === 'list') return node.items.map(toPlain);
  if (node.kind === 'map') return Object.fromEntries(node.pairs.map((pair) => [pair.key, toPlain(pair.node)]));
  if (node.kind !== 'scalar') return null;
  if (node.quoted) return node.text;
  if (node.type === 'boolean' || node.text === 'true' || node.text === 'false')
    return node.text.toLowerCase() === 'true';
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(node.text) ? Number(node.text) : node.text;
}

/** Throws if the data nests past the limit, as data that contains itself does. */
export function fromPlain(data: unknown, depth = 0): Node {
  if (depth > LIMITS.depth) throw new RangeError(tooDeep(0).cause);
  if (data === null || data === undefined) return { kind: 'null', ...NOWHERE };
  if (data instanceof Date) return { kind: 'scalar', ...NOWHERE, text: data.toISOString(), quoted: true };
  if (Array.isArray(data)) return { kind: 'list', ...NOWHERE, items: data.map((item) => fromPlain(item, depth + 1)) };
  if (typeof data !== 'object')
    return { kind: 'scalar', ...NOWHERE, text: String(data), quoted: typeof data === 'string' };
  const entries = (data instanceof Map ? [...data] : Object.entries(data)).filter(([, item]) => item !== undefined);
  const pairs = entries.map(([key, item]) => ({ key: String(key), ...NOWHERE, node: fromPlain(item, depth + 1) }));
  return { kind: 'map', ...NOWHERE, pairs };
}
