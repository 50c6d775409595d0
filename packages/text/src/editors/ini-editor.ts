import { keepingLast } from '../collections/memo';
import { partitionPoint } from '../collections/sorted';
import type { Pair } from '../documents/node';
import { parseDocuments, type Parser } from '../documents/parser';
import { iniParser, lenientIniParser } from '../parsers/ini';
import { success } from '../problems/result';
import { atEnd, indentAt, indented, lineEndOf } from '../source/lines';
import type { Span } from '../source/place';
import { insertAt } from '../source/splice';
import type { Editor, Reach, Spelled, Ways } from './editor';
import { flatEditor } from './flat-editors';

const HEADER = /^[ \t]*\[[^\]\n]*\]?/gm;

/** What a header puts before each of its keys. */
function prefixOf(header: string): string {
  const parsed = parseDocuments(lenientIniParser, `${header}\nk=\n`);
  if (!parsed.ok) return '';
  const [document] = parsed.value;
  return (document?.kind === 'map' && document.pairs[0]?.key.slice(0, -1)) || '';
}

interface Section extends Span {
  readonly header: string;
  readonly prefix: string;
}

/** The lines before the first header are a section too, which starts at -1. */
const sectionsOf = keepingLast((text: string) => {
  const headers = [{ index: -1, 0: '' }, ...text.matchAll(HEADER)];
  const all = headers.map(({ index, 0: line }, at): Section => ({
    start: index,
    end: headers[at + 1]?.index ?? text.length,
    header: line.trim(),
    prefix: prefixOf(line),
  }));
  return { all, byPrefix: new Map(all.map((section) => [section.prefix, section])) };
});

/** The last one with the value's header. For a value without one, that which has most of its name. */
function sectionFor({ text, missing }: Reach, { header }: Spelled): Section | undefined {
  const { byPrefix } = sectionsOf(text);
  if (header !== undefined) return byPrefix.get(prefixOf(header));
  const name = missing.join('.');
  const prefixes = ['', ...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index + 1))];
  return byPrefix.get(prefixes.findLast((prefix) => byPrefix.has(prefix)) ?? '');
}

function addToSection(reach: Reach, spelled: Spelled): Ways {
  const { text, root, missing } = reach;
  const { header, lead, text: value } = spelled;
  const name = missing.join('.');
  const section = sectionFor(reach, spelled);
  if (!section) return [[atEnd(text, `${text.trim() ? '\n' : ''}${header}\n${lead}${value}`)]];
  const before = root?.pairs[partitionPoint(root.pairs, ({ start }) => start < section.end) - 1];
  const last = before && before.start > section.start ? before : undefined;
  const ownLead = lead ?? `${name.slice(section.prefix.length)} = `;
  if (last) return [[insertAt(lineEndOf(text, last.node.end), `\n${entryLike(text, last, ownLead, value)}`)]];
  if (section.start < 0) return [[insertAt(0, `${ownLead}${value}\n`)]];
  return [[insertAt(lineEndOf(text, section.start), `\n${ownLead}${value}`)]];
}

/** An entry with the indentation and the sign of its neighbour. */
function entryLike(text: string, neighbour: Pair, lead: string, value: string): string {
  const indent = indentAt(text, neighbour.start);
  const sign = /^\s*[=:]\s*$/.exec(text.slice(neighbour.end, neighbour.node.start))?.[0];
  return indent + (sign && value ? lead.replace(/\s*[=:]\s*$/, sign) : lead) + indented(value, indent);
}

const flatIni = flatEditor(iniParser, String);

/** For a model file, in which a comment after a value is part of it. */
export const iniEditor: Editor = {
  ...flatIni,
  spelledIn(text, pair) {
    const { all } = sectionsOf(text);
    const header = all[partitionPoint(all, ({ start }) => start <= pair.start) - 1]?.header ?? '';
    return { ...flatIni.spelledIn(text, pair), header };
  },
  add: addToSection,
  opens: (reach, value) => (sectionFor(reach, value) ? undefined : value.header),
};

const INLINE_COMMENT = /(?:^|\s+)[;#].*$/;

function withoutComment(pair: Pair): Pair {
  const { node } = pair;
  if (node.kind !== 'scalar' || node.quoted || node.text.includes('\n') || /^#\S/.test(node.text)) return pair;
  const text = node.text.replace(INLINE_COMMENT, '');
  return { ...pair, node: { ...node, text, end: node.end - (node.text.length - text.length) } };
}

/** Other programs' files have comments after values, and MySQL's `!include`. */
const asForeign = (parser: Parser): Parser => ({
  ...parser,
  parse(text, doubt) {
    const parsed = parser.parse(text.replace(/^!/gm, '#'), doubt);
    if (!parsed.ok) return parsed;
    return success(
      parsed.value.map((node) => (node.kind === 'map' ? { ...node, pairs: node.pairs.map(withoutComment) } : node)),
    );
  },
});

export const foreignIniEditor: Editor = {
  ...iniEditor,
  parser: asForeign(lenientIniParser),
  strictParser: asForeign(iniParser),
  flawIn(text, { node }) {
    if (node.kind !== 'scalar' || node.quoted || !text.slice(node.end, lineEndOf(text, node.end)).trim())
      return undefined;
    return 'what follows this value may be a comment or a part of it; put the value in quotes, or the comment on a line of its own';
  },
};
