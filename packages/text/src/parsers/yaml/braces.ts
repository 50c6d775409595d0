import type { Node } from '../../documents/node';

/** Another tool's `{{ … }}` is no YAML where it starts a value. These stand in for its characters while the text is read. */
const SIGNS = '{}[]:#,"\'';
const hidden = (tag: string): string =>
  tag.replace(/[{}[\]:#,"']/g, (c) => String.fromCharCode(0xe000 + SIGNS.indexOf(c)));
const shown = (text: string): string => text.replace(/[\ue000-\ue008]/g, (c) => SIGNS.charAt(c.charCodeAt(0) - 0xe000));

/** The node of such a text, with its own characters again. */
export function withBraces(node: Node): Node {
  if (node.kind === 'scalar') return { ...node, text: shown(node.text) };
  if (node.kind === 'list') return { ...node, items: node.items.map(withBraces) };
  if (node.kind !== 'map') return node;
  return { ...node, pairs: node.pairs.map((pair) => ({ ...pair, key: shown(pair.key), node: withBraces(pair.node) })) };
}

/** The tags in a value that starts with one. */
const BARE_BRACES = /(?<=(?:^|[:-])[ \t]+)\{\{.*\}\}/gm;

/** A text of the same length, in which those are plain values. */
export const withoutBareBraces = (text: string): string =>
  text.replace(BARE_BRACES, (tags) => tags.replace(/\{\{.*?\}\}/g, hidden));
