import { leafPairs, pairAt, type Editor, type LeafPair, type Node } from '@overmodel/text';
import { withBlock } from '../wanted/parts/blocks';
import { soleDocument } from '../wanted/parts/read-parts';

/** A key outside a block that a reader found before the block changed, and no longer finds. */
export function keyHiddenBy({ parser }: Editor, name: string, before: string, after: string): LeafPair | undefined {
  function documentOf(text: string): Node | undefined {
    const document = soleDocument(parser, text);
    return document.ok ? document.value : undefined;
  }
  const outside = withBlock(before, name, undefined, { comment: '' });
  const [own, was, now] = [outside.ok ? outside.value : '', before, after].map(documentOf);
  if (own?.kind !== 'map' || !now) return undefined;
  return leafPairs(own).find(({ keys }) => pairAt(was, keys) && !pairAt(now, keys));
}
