// The values that import stores, as nodes.
import { bareMember, dataOf, scalar, scan, toJson, type Found, type Scalar } from '@overmodel/render';
import { isPlainString, membersOfNode, NOWHERE, type Node, type ScalarNode } from '@overmodel/text';

export const textNode = (text: string, quoted: boolean): ScalarNode => ({ kind: 'scalar', ...NOWHERE, text, quoted });

const sealed = new WeakSet<Node>();

/** A leaf that is to be encrypted. */
export function sealedNode(text: string): ScalarNode {
  const node = textNode(text, true);
  sealed.add(node);
  return node;
}

export const isSealedNode = (node: Node): boolean => sealed.has(node);

/** A value of a format without types. A plain number or boolean is stored bare, as a person would. */
export const untypedNode = (text: string): ScalarNode =>
  textNode(text, !/^(?:true|false|0|-?[1-9]\d{0,14})$/.test(text));

/** Whether a layer has it without quotes. */
export function standsBare(node: ScalarNode): boolean {
  const { text, quoted, type } = node;
  return (
    isPlainString(text, false) ||
    (!quoted && (type === 'boolean' || bareMember(scalar('', text, 'plain')) !== undefined))
  );
}

function scalarOf(node: ScalarNode): Scalar {
  if (!standsBare(node)) return { ...scalar('v', node.text, 'quoted'), quotedByChoice: true };
  return scalar('v', node.text, node.type === 'boolean' ? 'boolean' : 'plain');
}

/** As a template will find it. */
export function foundOf(node: Node, name = 'v'): Found {
  if (node.kind === 'scalar') return scalarOf(node);
  const members = membersOfNode(node).map(({ key, node: inner }) => ({
    key,
    read: () => foundOf(inner, `${name}.${key}`),
  }));
  if (node.kind === 'list') return { kind: 'list', name, items: members };
  if (node.kind === 'map') return { kind: 'group', name, members };
  return { kind: 'unset', name, isNull: true, describe: () => ({ message: '' }) };
}

/** Two values with one print are written alike. Nothing if there is no value, or only a stand-in. */
export function printOf(found: Found): string | undefined {
  if (found.kind === 'scalar') return found.standIn ? undefined : `${bareMember(found) ? '' : '"'}${found.text}`;
  const data = dataOf(found);
  return data.kind === 'failed' ? undefined : toJson(data);
}

export function mapLeaves(node: Node, change: (leaf: ScalarNode) => Node): Node {
  if (node.kind === 'list') return { ...node, items: node.items.map((item) => mapLeaves(item, change)) };
  if (node.kind === 'map')
    return { ...node, pairs: node.pairs.map((pair) => ({ ...pair, node: mapLeaves(pair.node, change) })) };
  return node.kind === 'scalar' ? change(node) : node;
}

/** The model would not take it as plain data by itself. */
export function needsVerbatim(node: Node): boolean {
  if (node.kind === 'scalar') return scan(node.text).length > 0;
  return node.kind !== 'list' || node.items.some(needsVerbatim);
}
