// Puts entries of one copy into another, with that one's indentation and commas.
import {
  columnOf,
  commaAfter,
  endOfOwnLine,
  indentAt,
  insertAt,
  lineEndOf,
  linesOfEntry,
  startOfOwnLines,
  startsLine,
  TEXT_KEY,
  type Entry,
  type Layout,
  type Span,
  type Splice,
} from '@overmodel/text';

/** An entry of another copy. */
export interface Graft {
  readonly layout: Layout;
  readonly entry: Entry;
  /** A span of its copy, with the marks in it. */
  textOf(span: Span): string;
  /** The lines to put around it. */
  readonly around?: readonly string[];
}

/** A group of the template, or none for the file's documents. */
export interface Site {
  readonly layout: Layout;
  readonly parent: Entry | undefined;
  readonly hasCommas: boolean;
}

const unitOf = ({ text }: Layout): string => /^([ \t]+)[^\s*]/m.exec(text)?.[1] ?? '  ';

const indentOf = ({ kind, text }: Layout, { start }: Span): string =>
  kind === 'yaml' ? ' '.repeat(columnOf(text, start)) : indentAt(text, start);

/** YAML's further lines keep their distance. Those of other formats take the template's step. */
function moved(text: string, { layout, entry }: Graft, into: Layout, indent: string): string {
  const [own, step, unit] = [indentOf(layout, entry).length, unitOf(layout).length, unitOf(into)];
  return text.replace(/\n([ \t]*)(?=[^\n])/g, (_all, space: string) => {
    const more = Math.max(0, space.length - own);
    return `\n${indent}${into.kind === 'yaml' ? ' '.repeat(more) : unit.repeat(Math.round(more / step))}`;
  });
}

const SEPARATOR = /^[#!]?---/;
const separatorOf = ({ kind }: Layout): string => (kind === 'yaml' ? '---' : '#---');

/** What an entry needs before it in its new place: the line that starts a document, or an item's dash. */
function leadOf({ layout, parent }: Site, body: string): string {
  if (!parent) return SEPARATOR.test(body) ? '' : `${separatorOf(layout)}\n`;
  return layout.kind === 'yaml' && parent.kind === 'list' && !body.startsWith('-') ? '- ' : '';
}

function asLines(site: Site, graft: Graft, indent: string, comma: string): string {
  const { layout, entry, textOf, around: [open, close] = [] } = graft;
  const above = startsLine(layout.text, entry.start)
    ? textOf({ start: startOfOwnLines(layout, entry), end: entry.start })
    : '';
  const beside = textOf({ start: entry.end, end: endOfOwnLine(layout, entry) ?? entry.end }).replace(/^[ \t]*,/, '');
  // Only between brackets does YAML need no space after a colon.
  const body = layout.kind === 'yaml' ? textOf(entry).replace(/^("[^"]*"|'[^']*'):(?=\S)/, '$1: ') : textOf(entry);
  const lines =
    indent +
    moved(above.trimStart() + leadOf(site, body) + body + comma + beside.trimEnd(), graft, site.layout, indent);
  return open ? `${open}\n${lines}\n${close}` : lines;
}

function isSetOff({ layout, entry }: Graft): boolean {
  const start = linesOfEntry(layout, entry)?.start ?? 0;
  return /\n[ \t]*\n$/.test(layout.text.slice(Math.max(0, start - 80), start));
}

/** `offset` is the end of the line after which they go. */
function linesAfter(
  site: Site,
  grafts: readonly Graft[],
  offset: number,
  indent: string,
  endsWithComma: boolean,
): Splice {
  const staysSetOff = /^(?:\n[ \t]*\n|\n?$)/.test(site.layout.text.slice(offset, offset + 80));
  const texts = grafts.map((graft, index) => {
    const comma = site.hasCommas && (endsWithComma || index < grafts.length - 1) ? ',' : '';
    return `${staysSetOff && isSetOff(graft) ? '\n' : ''}\n${asLines(site, graft, indent, comma)}`;
  });
  return insertAt(offset, texts.join(''));
}

function inLine({ layout, hasCommas }: Site, grafts: readonly Graft[], neighbour: Span): string[] {
  const indent = indentAt(layout.text, neighbour.start);
  return grafts.map((graft) => {
    const gap = graft.entry.key.startsWith('@') && !hasCommas ? ' ' : '';
    return gap + moved(graft.textOf(graft.entry), graft, layout, indent);
  });
}

/** `lineEnd` is where the lines of `previous` end, if it has some to itself. */
export function graftAfter(
  site: Site,
  grafts: readonly Graft[],
  previous: Entry,
  lineEnd: number | undefined,
): Splice[] {
  const { layout, hasCommas } = site;
  const gap = /^,([ \t]*)\S/.exec(layout.text.slice(previous.end, previous.end + 20))?.[1] ?? ' ';
  const isBlockYaml = layout.kind === 'yaml' && !hasCommas;
  if (lineEnd === undefined || !(isBlockYaml || startsLine(layout.text, previous.start)))
    return [
      insertAt(
        previous.end,
        inLine(site, grafts, previous)
          .map((text) => (hasCommas ? `,${gap}${text}` : text))
          .join(''),
      ),
    ];
  const hasComma = hasCommas && commaAfter(layout, previous) !== undefined;
  const comma = hasCommas && !hasComma ? [insertAt(previous.end, ',')] : [];
  return [...comma, linesAfter(site, grafts, lineEnd, indentOf(layout, previous), hasComma)];
}

export function graftBefore(site: Site, grafts: readonly Graft[], first: Entry): Splice[] {
  const { layout, parent, hasCommas } = site;
  if (layout.kind === 'xml' && parent && grafts[0]?.entry.key.startsWith('@'))
    return [insertAt(parent.start + 1 + parent.key.length, inLine(site, grafts, parent).join(''))];
  if (!startsLine(layout.text, first.start))
    return [
      insertAt(
        first.start,
        inLine(site, grafts, first)
          .map((text) => (hasCommas ? `${text}, ` : text))
          .join(''),
      ),
    ];
  const lines = grafts.map((graft) => `${asLines(site, graft, indentOf(layout, first), hasCommas ? ',' : '')}\n`);
  if (!parent && !SEPARATOR.test(layout.text.slice(first.start, first.start + 4)))
    lines.push(`${separatorOf(layout)}\n`);
  return [insertAt(startOfOwnLines(layout, first), lines.join(''))];
}

/** Into a section, a block or a file that has no entry yet. */
export function graftInto(site: Site, grafts: readonly Graft[], parent: Entry): Splice[] {
  const { layout } = site;
  const { text } = layout;
  if (layout.kind === 'xml') return graftBefore(site, grafts, parent);
  if (!parent.key) {
    const lines = grafts.map((graft) => `${asLines(site, graft, '', '')}\n`).join('');
    return [insertAt(text.length, /[^\n]$/.test(text) ? `\n${lines.trimEnd()}` : lines)];
  }
  const indent = indentAt(text, parent.start) + (parent.key.startsWith('[') ? '' : unitOf(layout));
  return [linesAfter(site, grafts, lineEndOf(text, parent.start), indent, false)];
}

export const isContent = ({ kind }: Layout, { key }: Entry): boolean => kind === 'xml' && key === TEXT_KEY;

/** Puts a text between the tags of an element that has nothing there. */
export function intoElement({ text }: Layout, element: Entry, content: string): Splice {
  const written = text.slice(element.start, element.end);
  const closing = /\s*\/>$/.exec(written)?.[0];
  if (closing) return { start: element.end - closing.length, end: element.end, text: `>${content}</${element.key}>` };
  const end = element.start + written.lastIndexOf('</');
  return { start: element.start + written.slice(0, end - element.start).trimEnd().length, end, text: content };
}

export function graftContent({ layout }: Site, graft: Graft, element: Entry, from: Entry): Splice {
  const content = moved(
    graft.textOf(graft.entry.value),
    { ...graft, entry: from },
    layout,
    indentAt(layout.text, element.start),
  );
  return intoElement(layout, element, content);
}
