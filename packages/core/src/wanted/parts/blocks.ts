// The lines between two marker comments. A marker is known by its words, whatever comment they stand in.
import { failure, insertAt, success, withSplices, type Flaw, type Result, type Span } from '@overmodel/text';

const MARKER = /^.{0,40}\b(BEGIN|END) overmodel (\S+)(?: .{0,80})?(?:\r?\n|$)/gm;

interface Block {
  readonly inner: Span;
  /** With the markers. */
  readonly outer: Span;
}

/** How a new block is put in. */
interface Marking {
  readonly comment: string;
  readonly place?: 'start' | 'end';
  readonly isYaml?: boolean;
}

/** Lines that count only at the very start of a file. */
const FIRST_LINES = /^(?:(?:#!|<\?xml\b|<\?php\b|#cloud-config|# ?syntax=).*(?:\r?\n|$))*/;
/** Above its `---`, lines would be a YAML document of their own. */
const DOCUMENT_START = /^(?:(?:[#%].*|[ \t]*)\r?\n)*---[ \t]*(?:#.*)?(?:\r?\n|$)/;

const startOf = (text: string, isYaml: boolean | undefined): number =>
  ((isYaml && DOCUMENT_START.exec(text)) || FIRST_LINES.exec(text))?.[0].length ?? 0;

export const firstLinesOf = (text: string): string => text.slice(0, startOf(text, false));

export const holdsMarker = (text: string): boolean => text.search(MARKER) >= 0;

/** Nothing if the file has neither marker. */
export function findBlock(text: string, name: string): Result<Block | undefined, Flaw> {
  const all = [...text.matchAll(MARKER)];
  const [begin, end, more] = all.filter(([, , own]) => own === name);
  if (!begin) return success(undefined);
  if (begin[1] === 'BEGIN' && end?.[1] === 'END' && !more && all[all.indexOf(begin) + 1] === end)
    return success({
      inner: { start: begin.index + begin[0].length, end: end.index },
      outer: { start: begin.index, end: end.index + end[0].length },
    });
  return failure({
    offset: (more ?? begin).index,
    cause: `the block ${name} needs one line with "BEGIN overmodel ${name}", and after it one with "END overmodel ${name}"`,
  });
}

/** With no `lines`, the block goes. */
export function withBlock(
  text: string,
  name: string,
  lines: string | undefined,
  { comment, place, isYaml }: Marking,
): Result<string, Flaw> {
  const found = findBlock(text, name);
  if (!found.ok) return found;
  const block = found.value;
  if (lines === undefined) return success(withSplices(text, block ? [{ ...block.outer, text: '' }] : []));
  if (block) return success(withSplices(text, [{ ...block.inner, text: lines }]));
  const [open, ...close] = comment.split(' ');
  const marker = (word: string): string => `${[open, word, 'overmodel', name, ...close].join(' ')}\n`;
  const at = place === 'start' ? startOf(text, isYaml) : text.length;
  const lineEnd = !at || text[at - 1] === '\n' ? '' : '\n';
  return success(withSplices(text, [insertAt(at, `${lineEnd}${marker('BEGIN')}${lines}${marker('END')}`)]));
}
