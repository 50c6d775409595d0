// How a layer spells an imported value.
import { NO_VALUE, type NewValue } from '@overmodel/core';
import { dataOf, toJson } from '@overmodel/render';
import {
  blockLinesOf,
  columnOf,
  endOfOwnLine,
  escapeDoubleQuoted,
  indented,
  NOWHERE,
  outdented,
  YAML_UNPRINTABLE,
  type Node,
  type ScalarNode,
  type Spelled,
} from '@overmodel/text';
import type { Remark } from './comments';
import type { Written } from './forms';
import { writtenValue } from './meaning';
import { foundOf, standsBare, textNode } from './values';

export const BLANK: NewValue = { text: '', yaml: { text: '', node: { kind: 'blank', ...NOWHERE } } };

function spelledScalar(node: ScalarNode): Spelled {
  const { text } = node;
  if (standsBare(node)) return { text, node: { ...node, quoted: false } };
  const quoted = textNode(text, true);
  const isPrintable = !YAML_UNPRINTABLE.test(text);
  if (isPrintable && !text.includes('\n')) return { text: `'${text.replaceAll("'", "''")}'`, node: quoted };
  const isBlock = isPrintable && /^\S/.test(text) && !/(?:[ \t]|\n\n)$|[ \t]\n$/.test(text);
  if (!isBlock) return { text: `"${escapeDoubleQuoted(text)}"`, node: quoted };
  return { text: `${text.endsWith('\n') ? '|' : '|-'}${indented(`\n${text.trimEnd()}`, '  ')}`, node: quoted };
}

/** A list or a group of a YAML copy keeps its layout, and the comments in it. */
function asInCopy(node: Node, written: Written | undefined): string | undefined {
  if (written?.layout.kind !== 'yaml' || written.entry.node !== node) return undefined;
  const { layout, entry } = written;
  const text = writtenValue(layout, entry);
  if (entry.hasCommas) return text.includes('\n') ? undefined : text;
  const lines = layout.text.slice(entry.value.start, endOfOwnLine(layout, entry) ?? entry.end).trimEnd();
  return indented(`\n${outdented(lines, columnOf(layout.text, entry.value.start))}`, '  ');
}

function linesWith(node: Node, remarks: readonly Remark[]): string[] {
  if (node.kind !== 'list') return blockLinesOf(node);
  return node.items.flatMap((item, index) => [
    ...remarks.flatMap((remark) => (remark.item === index ? remark.lines.map((line) => `#${line}`) : [])),
    ...blockLinesOf({ ...node, items: [item] }),
  ]);
}

export function newValueOf(node: Node, written?: Written, remarks: readonly Remark[] = []): NewValue {
  if (node.kind === 'scalar') return { text: node.text, quoted: node.quoted, yaml: spelledScalar(node) };
  if (node.kind !== 'list' && node.kind !== 'map') return NO_VALUE;
  const data = dataOf(foundOf(node));
  const json = data.kind === 'failed' ? '' : toJson(data);
  const lines = linesWith(node, remarks);
  const isEmpty = json.length === 2;
  const text = asInCopy(node, written) ?? (isEmpty ? json : lines.map((line) => `\n  ${line}`).join(''));
  return { text: json, list: json, yaml: { text, node } };
}

export function metadataOf(fields: readonly (readonly [key: string, text: string])[]): NewValue {
  const pairs = fields.map(([key, text]) => ({ key, ...NOWHERE, node: textNode(text, false) }));
  const text = `{ ${fields.map((field) => field.join(': ')).join(', ')} }`;
  return { text, yaml: { text, node: { kind: 'map', ...NOWHERE, pairs } } };
}
