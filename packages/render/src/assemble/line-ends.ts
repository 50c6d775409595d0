// Templates whose lines end in CRLF, or in CR alone.
import type { Outline } from '../outline/outline';
import type { DraftSegment } from '../outline/segment';
import { remarkOnPlace } from '../outline/sparing';
import type { Assembly } from './make-outline';

/** Nothing if it has any LF alone, or no line end at all. */
function otherLineEndOf(text: string): string | undefined {
  if (!text.includes('\r') || /(?<!\r)\n/.test(text)) return undefined;
  return text.includes('\n') ? '\r\n' : '\r';
}

/** Gives the lines of each value the template's own line end, so that git's conversion of both changes nothing more. */
export function matchLineEnds(assembly: Assembly, outline: Outline, segments: readonly DraftSegment[]): void {
  const { format, root, rewrites } = assembly;
  const lineEnd = otherLineEndOf(root.text);
  if (!lineEnd) return;
  const [first] = outline.slots;
  if (lineEnd === '\r' && format.needsLineFeed) {
    const where = `in a file whose lines end in CR alone, which is no line end in ${format.label}`;
    return void (first && root.text.trimEnd().includes('\r') && remarkOnPlace(outline, first, where));
  }
  const matched = (text: string): string => text.replace(/(?<!\r)\n/g, lineEnd);
  if (!format.foldsLineEnds) return;
  for (const segment of segments) if (segment.value) segment.text = matched(segment.text);
  rewrites.forEach((rewrite, at) => (rewrites[at] = { ...rewrite, text: matched(rewrite.text) }));
}
