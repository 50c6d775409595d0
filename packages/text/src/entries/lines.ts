// The entries of a text that has no parser: a line goes by its key or its first word, and braces make groups.
import { success } from '../problems/result';
import type { Span } from '../source/place';
import { spliced } from '../source/splice';
import { piecesBetween } from './brackets';
import { groupOf, NO_MEMBERS, type Entry, type LaidOut } from './entry';
import { scanStatements } from './statements';

const DECLARING = /^(?:(?:export|default|const|let|var|readonly)\s+)*/;
const ASSIGNMENT = new RegExp(
  `${DECLARING.source}(?:"([^"]*)"|'([^']*)'|([\\w$@][\\w.$@/:[\\]'"-]*?))\\s*(?:=>|:=|=(?!=)|:(?=[\\s"']|$))[ \\t]*`,
);
/** With these, the second word is a part of the key, as in `add_header X-Frame-Options DENY`. */
const NAMING =
  /^(\w+_(?:header|param|value|flag)|set|env|ENV|ARG|LABEL|SetEnv|Define|define)\s+["']?([^\s"'=]+)["']?(?:=|\s+)/;
const DIRECTIVE = /^([A-Za-z_][\w.-]*)[ \t]+/;
/** What these do depends on what stands before them. So does an instruction in capitals, as a Dockerfile has. */
const ORDERED = /^(?:allow|deny|rewrite|return|break|set|if|include|import|source|location|match|host|[A-Z]{2,})\b/;

const squeezed = (text: string): string => text.replace(/\s+/g, ' ');

function headOf(line: string): Pick<Entry, 'key' | 'word' | 'isOrdered'> & { readonly length: number } {
  const assigned = ASSIGNMENT.exec(line);
  if (assigned) {
    const [head, ...names] = assigned;
    const word = names.find((name) => name !== undefined) ?? '';
    return { key: squeezed(DECLARING.exec(line)?.[0] ?? '') + word, word, length: head.length };
  }
  const isOrdered = ORDERED.test(line);
  const [named, first = '', second = ''] = NAMING.exec(line) ?? [];
  if (named)
    return {
      key: `${first} ${second}`,
      word: /^[A-Z\d_]+$/.test(second) ? second : `${first}.${second}`,
      isOrdered,
      length: named.length,
    };
  const [head, word = ''] = DIRECTIVE.exec(line) ?? [];
  if (head) return { key: word, isOrdered, length: head.length };
  return { key: squeezed(line), isOrdered: true, length: line.length };
}

const withoutComma = (text: string, { start, end }: Span): Span => ({
  start,
  end: text[end - 1] === ',' ? end - 1 : end,
});

/** The entry with the members of its value, if that is a list or an object of a program. */
function withMembers(entry: Entry, bare: string): Entry {
  const pieces = piecesBetween(bare, entry.value);
  if (!pieces?.length) return entry;
  if (bare[entry.value.start] === '[') {
    const items = pieces.map((span) =>
      withMembers({ kind: 'value', key: '', ...span, value: span, members: NO_MEMBERS, isOrdered: true }, bare),
    );
    return { ...entry, kind: 'list', members: items, hasCommas: true };
  }
  const members = pieces.map((span) => lineOf(bare, span, bare));
  const areKeys = members.every(({ word, value }) => word !== undefined && value.end > value.start);
  const isDeclaration = DECLARING.exec(entry.key)?.[0] !== '';
  const declared = isDeclaration && { word: '', stays: true, isOrdered: true };
  return areKeys ? { ...entry, kind: 'group', members, hasCommas: true, ...declared } : entry;
}

/** `bare` is a program's text without its comments. */
function lineOf(text: string, statement: Span, bare?: string): Entry {
  const { start, end } = withoutComma(text, statement);
  const line = text.slice(start, end).replace(/\s*;$/, '');
  const { length, ...head } = headOf(line);
  const value = { start: start + length, end: start + line.length };
  const entry: Entry = { kind: 'value', ...head, start, end, value, members: NO_MEMBERS };
  return bare ? withMembers(entry, bare) : entry;
}

const needsCommas = (text: string, members: readonly Entry[]): boolean =>
  members.some(({ end, value }) => text[end] === ',' || /(?::|=>) *$/.test(text.slice(value.start - 3, value.start)));

/** What a file declares or exports as a whole is no part of a name. */
function blockOf(text: string, opener: Span, members: readonly Entry[], closer: Span): Entry {
  const [start, { end }] = [opener.start, withoutComma(text, closer)];
  const line = text.slice(start, opener.end);
  const head = headOf(line);
  const isAssigned = head.word !== undefined && head.length === line.length - 1;
  const tail = text.slice(closer.start + 1, end).replace(/;$/, '');
  const title = squeezed(line.slice(0, -1)).trim();
  const isDeclaration = DECLARING.exec(line)?.[0] || /^(?:module\.exports|window\.\w+|return)\b|^[^"']*\(/.test(line);
  return {
    kind: 'group',
    key: isAssigned && !tail ? head.key : `${title} {}${tail}`,
    word: isDeclaration ? '' : ((isAssigned ? head.word : undefined) ?? title),
    stays: Boolean(isDeclaration),
    isOrdered: Boolean(isDeclaration) || (!isAssigned && /^(?:if|location +~)/.test(line)),
    start,
    end,
    value: { start: opener.end - 1, end: closer.start + 1 },
    members,
    hasCommas: needsCommas(text, members),
  };
}

/** A header such as `[mysqld]` takes the lines up to the next one. */
function inSections(text: string, entries: readonly Entry[]): Entry[] {
  const isHeader = ({ start, end }: Entry): boolean => /^\[[^\]\n]+\]$/.test(text.slice(start, end));
  const starts = entries.flatMap((entry, index) => (isHeader(entry) ? index : []));
  const sections = starts.flatMap((at, index) => {
    const header = entries[at];
    if (!header) return [];
    const group = groupOf(header.key, header.start, entries.slice(at + 1, starts[index + 1]));
    return { ...group, end: Math.max(group.end, header.end), word: header.key.slice(1, -1) };
  });
  return [...entries.slice(0, starts[0]), ...sections];
}

export function linesLayout(text: string, kind: 'code' | 'text'): LaidOut {
  const { statements, comments } = scanStatements(text, kind === 'code');
  const blanks = comments.map(({ start, end }) => ({ start, end, text: ' '.repeat(end - start) }));
  const bare = kind === 'code' ? spliced(text, blanks) : undefined;
  const open: { readonly opener: Span; readonly outer: Entry[] }[] = [];
  let entries: Entry[] = [];
  for (const statement of statements) {
    const [closes, opens] = [text[statement.start] === '}', text[statement.end - 1] === '{'];
    const block = closes && !opens ? open.pop() : undefined;
    if (block) {
      block.outer.push(blockOf(text, block.opener, entries, statement));
      entries = block.outer;
    } else if (opens && !closes) {
      open.push({ opener: statement, outer: entries });
      entries = [];
    } else entries.push(lineOf(text, statement, bare));
  }
  // A brace that is never closed opens nothing.
  for (const { opener, outer } of open.reverse()) entries = [...outer, lineOf(text, opener), ...entries];
  const members = kind === 'text' ? inSections(text, entries) : entries;
  return success({ kind, text, documents: [groupOf('', members[0]?.start ?? text.length, members)], comments });
}
