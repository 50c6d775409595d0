// A block scalar that holds a file of another format, as in a ConfigMap.
import { once, partitionPoint, spliced, type Span, type Splice } from '@overmodel/text';
import type { Context, Format, Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import { meantText, remarkOnReader } from '../../outline/sparing';
import { scalar, type Scalar } from '../../values/value';

/** A block's value, with a mark for each slot, and the changes to the author's text that it takes. */
export interface BlockContent {
  readonly content: string;
  readonly rewrites: readonly Splice[];
}

/** A part of a block's value that one format reads. */
interface Embedded extends Span {
  readonly format: Format;
}

/** A block's text and its value differ only in white space, so other characters tell which offset is which. */
function offsetMap(from: string, to: string): (offset: number) => number {
  const solidIn = (text: string): number[] => Array.from(text.matchAll(/[^ \t\r\n]/g), ({ index }) => index);
  const solid = once(() => ({ own: solidIn(from), other: solidIn(to) }));
  return (offset) => {
    const { own, other } = solid();
    const count = partitionPoint(own, (at) => at < offset);
    const afterPrevious = (other[count - 1] ?? -1) + 1;
    const startsWord = own[count] === offset && (count === 0 || own[count - 1] !== offset - 1);
    return startsWord ? (other[count] ?? afterPrevious) : afterPrevious;
  };
}

/** The whole block if its key names a format, and otherwise each partial in it whose name does. */
function embeddedIn(outline: Outline, block: Context, key: string, content: string): Embedded[] {
  const byKey = outline.formatFor(key);
  if (byKey) return [{ start: 0, end: content.length, format: byKey }];
  const toContent = offsetMap(outline.text.slice(block.start, block.end), content);
  const found: Embedded[] = [];
  let done = block.start;
  for (const slot of block.slots) {
    const format = slot.at >= done && slot.repeated ? outline.formatFor(slot.source.file) : undefined;
    const span = format && outline.partialAround(slot);
    if (!format || !span || span.start < block.start) continue;
    const start = toContent(span.start + outline.text.slice(span.start, span.end).search(/\S/) - block.start);
    const lineStart = content.lastIndexOf('\n', start) + 1;
    found.push({
      start: content.slice(lineStart, start).trim() ? start : lineStart,
      end: toContent(Math.min(span.end, block.end) - block.start),
      format,
    });
    done = span.end;
  }
  return found;
}

/** Further lines stand under the first, where only indentation and dashes are before it. */
function linedUp(value: Scalar, before: string): Scalar {
  if (value.indents || !/^[ -]*$/.test(before)) return value;
  return { ...value, text: value.text.replace(/\n(?=.)/g, `\n${' '.repeat(before.length)}`), serializes: undefined };
}

/** Has the inner format spell the values of its part. If that part cannot be read as the format, they stay as they are. */
function spellInner(
  outer: Outline,
  content: string,
  { start, end, format }: Embedded,
  all: ReadonlyMap<number, Slot>,
): Splice[] {
  const inner = new Map<Slot, Slot>();
  const text = content.slice(start, end).replaceAll(outer.mark, (mark, at: number, whole: string) => {
    const slot = all.get(start + at);
    if (!slot) return mark;
    const before = whole.slice(whole.lastIndexOf('\n', at) + 1, at);
    const { value } = slot;
    const isAlone = !before.trim() && /^[ \t]*(?:\n|$)/.test(whole.slice(at + 1, at + 200));
    const isFragment = value.kind === 'scalar' && isAlone && (format.isFragment?.(value.text) ?? true);
    if (!isFragment) {
      inner.set({ ...slot, at }, slot);
      return mark;
    }
    if (format.indents) slot.value = linedUp(value, before);
    return ' ';
  });
  const rewrites: Splice[] = [];
  let readable = true;
  const outline: Outline = {
    ...outer,
    text,
    slots: [...inner.keys()],
    sparing: true,
    partialAround: () => undefined,
    textOf: (slot) => (slot.value.kind === 'scalar' ? meantText(slot.value, format) : outer.textOf(slot)),
    rewrite: (from, to, replacement) =>
      void (
        text.slice(from, to) !== replacement &&
        rewrites.push({ start: start + from, end: start + to, text: replacement })
      ),
    fail: () => void (readable = false),
  };
  if (inner.size) format.write(outline);
  for (const [spelled, slot] of inner) {
    const { value } = slot;
    if (readable)
      slot.value = {
        ...scalar(value.name, spelled.text, 'string', value.secret),
        indents: value.kind === 'scalar' && value.text === spelled.text ? value.indents : undefined,
      };
    else if (value.kind === 'scalar' && /[^\w./@+-]/.test(value.text))
      remarkOnReader(outer, slot, `the block around it cannot be read as ${format.label}`, '`yaml`');
  }
  return readable ? rewrites : [];
}

/** Leaves in each slot what the block's value has to hold there. */
export function spellEmbedded(outline: Outline, block: Context, key: string, content: string): BlockContent {
  const offsets = Array.from(content.matchAll(new RegExp(outline.mark, 'g')), ({ index }) => index);
  const slots = new Map(block.slots.map((slot, index) => [offsets[index] ?? -1, slot]));
  const rewrites = embeddedIn(outline, block, key, content).flatMap((embedded) =>
    spellInner(outline, content, embedded, slots),
  );
  for (const [at, slot] of slots) {
    const { value } = slot;
    if (value.kind === 'scalar' && value.serializes?.as === 'yaml')
      slot.value = linedUp(value, content.slice(content.lastIndexOf('\n', at) + 1, at));
  }
  const toText = offsetMap(content, outline.text.slice(block.start, block.end));
  return {
    content: spliced(content, rewrites),
    rewrites: rewrites.map(({ start, end, text }) => {
      // The line end after an inner block stays, with the indentation of the next line.
      const old = content.slice(start, end);
      const kept = text.endsWith('\n') ? old.length - old.trimEnd().length : 0;
      return {
        start: block.start + toText(start),
        end: block.start + toText(end - kept),
        text: kept ? text.trimEnd() : text,
      };
    }),
  };
}
