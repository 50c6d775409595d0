import { toPlain, type Node } from '@overmodel/text';

function inData(node: Node): string {
  if (node.kind === 'list') return `[${node.items.map(inData).join()}]`;
  if (node.kind === 'map') return `{${node.pairs.map((pair) => JSON.stringify(pair.key) + inData(pair.node)).join()}}`;
  const plain = toPlain(node);
  // As numbers, 1.10 and 1.1 would be one, and so would two long ids.
  return node.kind === 'scalar' && typeof plain === 'number' ? node.text : JSON.stringify(plain);
}

/** It is the same for nodes that say the same. */
export const dataKey = (node: Node): string => (node.kind === 'scalar' ? node.text : inData(node));
