import type { ListNode, Node } from '../documents/node';
import { isPlainScalar, isPlainString } from '../parsers/yaml/plain';
import { escapeDoubleQuoted } from '../source/escapes';
import type { Spelled } from './editor';
import { membersOfNode } from './paths';

// Nodes as YAML text.

const inQuotes = (text: string): string => `"${escapeDoubleQuoted(text)}"`;

/** Bare only if every reader takes it for this text, also between brackets. */
export const yamlText = (text: string): string => (isPlainString(text, true) ? text : inQuotes(text));

/** On one line, and safe between brackets. */
export function inFlow(node: Node): string {
  if (node.kind === 'list') return `[${node.items.map(inFlow).join(', ')}]`;
  if (node.kind === 'map')
    return `{${node.pairs.map((pair) => `${yamlText(pair.key)}: ${inFlow(pair.node)}`).join(', ')}}`;
  if (node.kind !== 'scalar') return 'null';
  if (node.quoted) return yamlText(node.text);
  return isPlainScalar(node.text, true) ? node.text : inQuotes(node.text);
}

/** In block style, where the node has members. */
export function blockLinesOf(node: Node): string[] {
  if (!membersOfNode(node).length) return [inFlow(node)];
  return membersOfNode(node).flatMap(({ key, node: inner }) => {
    const lines = blockLinesOf(inner);
    if (node.kind === 'list') return lines.map((line, index) => (index ? '  ' : '- ') + line);
    if (!membersOfNode(inner).length) return `${yamlText(key)}: ${lines.join('')}`;
    return [`${yamlText(key)}:`, ...lines.map((line) => `  ${line}`)];
  });
}

/** A list as the value of a key, with its dashes so far in from that key. */
export const blockList = (node: ListNode, indent: number): Spelled => ({
  node,
  text: node.items.length
    ? blockLinesOf(node)
        .map((line) => `\n${' '.repeat(indent)}${line}`)
        .join('')
    : '[]',
});
