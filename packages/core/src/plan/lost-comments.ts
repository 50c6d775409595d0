import { membersOfNode, withSplices, type Node, type Splice } from '@overmodel/text';
import type { Step } from './step';

// A comment inside an owned value, or beside a key that is pruned, is the user's and goes with that value.

/** In any format. Taking other text for a comment costs only a backup. */
const COMMENT = /<!--[^]*?(?:-->|$(?![^]))|\/\*.*?(?:\*\/|$)|(?<=^|\s)(?:#|\/\/|;).*/gm;

const commentsIn = (text: string): string[] => Array.from(text.matchAll(COMMENT), ([comment]) => comment.trim());

/** Takes out the texts in a value. The first line of a YAML block scalar may hold a comment. */
function withoutTexts(text: string, node: Node): Splice[] {
  if (node.kind !== 'scalar') return membersOfNode(node).flatMap((pair) => withoutTexts(text, pair.node));
  const written = text.slice(node.start, node.end);
  const kept = /^[|>].*\n|<!--[^]*-->/.exec(written)?.[0] ?? '';
  return [{ start: node.start, end: node.end, text: kept }];
}

/** Whether changing these parts of a file takes a comment away. */
export function losesComment(before: string, after: string, steps: readonly Step[]): boolean {
  const values = steps.flatMap(({ value }) => value?.node ?? []);
  if (!values.length) return false;
  // An alias has the same texts as its anchor.
  const texts = new Map(values.flatMap((node) => withoutTexts(before, node)).map((one) => [one.start, one]));
  const ofBlocks = steps.flatMap(({ owned, existing }) =>
    owned.kind === 'block' && existing ? Buffer.from(existing.bytes).toString() : [],
  );
  const spared = new Set([after, ...ofBlocks].flatMap(commentsIn));
  return commentsIn(withSplices(before, [...texts.values()])).some(
    (comment) => !spared.has(comment) && !after.includes(comment),
  );
}
