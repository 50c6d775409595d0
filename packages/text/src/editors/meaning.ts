import type { Node, ScalarNode } from '../documents/node';
import { isPlainString } from '../parsers/yaml/plain';
import { pairsByKey } from './paths';

/** A node on one line, with its keys sorted. `typed` says whether `1` and `"1"` differ; `print` is for a scalar if they do. */
export function printedWith(node: Node, typed: boolean, print: (scalar: ScalarNode) => string): string {
  const inner = (one: Node): string => printedWith(one, typed, print);
  if (node.kind === 'list') return `[${node.items.map(inner).join(',')}]`;
  if (node.kind === 'map') {
    const pairs = Array.from(pairsByKey(node), ([key, pair]) => `${JSON.stringify(key)}:${inner(pair.node)}`);
    return `{${pairs.sort().join(',')}}`;
  }
  if (typed) return node.kind === 'scalar' ? print(node) : 'null';
  return JSON.stringify(node.kind === 'scalar' ? node.text : '');
}

/** Whether a text starts as a number, a date or a tag does, or is a word that some reader gives a type. */
export function looksTyped(text: string): boolean {
  const mayBe = /^(?:true|false|yes|no|on|off|[-+.]?\d[\d_.:eEoxTZ+a-fA-F -]*|[-+]?\.?(?:inf|nan)|!.*)$/is.test(text);
  return mayBe && !/^\d+(?:\.\d+){2,}$/.test(text);
}

/** Whether its quotes make no difference to a reader, as with `7d` or `4bf92f35`. */
export const isTextEitherWay = (text: string): boolean =>
  !looksTyped(text) || (/\d/.test(text) && isPlainString(text, false));

export function meaningOfScalar({ text, quoted }: ScalarNode): string {
  if (quoted || isTextEitherWay(text)) return JSON.stringify(text);
  return text.replace(/^(?:true|false)$/i, (word) => word.toLowerCase());
}

/** A text that two nodes share just when they hold the same data, in type and digits, however it is laid out, quoted and ordered. */
export const meaningOf = (node: Node, typed: boolean): string => printedWith(node, typed, meaningOfScalar);
