// Properties, env and INI files: one key to a line, and nothing nests.
import type { Pair } from '../documents/node';
import { parseDocuments, type Parser } from '../documents/parser';
import { envParser } from '../parsers/env';
import { iniParser } from '../parsers/ini';
import { propertiesParser } from '../parsers/properties';
import { success } from '../problems/result';
import { insertAt } from '../source/splice';
import {
  atEnd,
  indentAt,
  indented,
  lineEndOf,
  lineStartOf,
  withoutLines,
  type Editor,
  type Reach,
  type Spelled,
  type Ways,
} from './editor';

const leadOf = (text: string, { start, node }: Pair): string =>
  text.slice(lineStartOf(text, start), node.start).trimStart();

function flatEditor(parser: Parser, keyText: (key: string) => string): Editor {
  return {
    parser,
    typed: false,
    spelledIn: (text, pair) => ({
      node: pair.node,
      text: text.slice(pair.node.start, pair.node.end).replaceAll('\r\n', '\n'),
      lead: leadOf(text, pair),
    }),
    replace(text, { start, end, node }, value) {
      // A key that stands alone has no sign yet, and a comment right after an empty value needs a space before it.
      const ways: Ways = [
        [{ ...node, text: value.text }],
        [{ ...node, text: `${value.text} ` }],
        [{ start: end, end: node.end, text: `=${value.text}` }],
      ];
      if (value.lead === undefined) return ways;
      const entryStart = start - text.slice(lineStartOf(text, start), start).trimStart().length;
      return [...ways, [{ start: entryStart, end: node.end, text: value.lead + value.text }]];
    },
    add({ text, missing }, { lead = `${keyText(missing.join('.'))}=`, text: value }) {
      // An empty line ends an entry whose last line has a backslash.
      return [[atEnd(text, lead + value)], [atEnd(text, `\n${lead}${value}`)]];
    },
    remove: ({ text }, { start, node }) => [[withoutLines(text, { start, end: node.end })]],
  };
}

export const propertiesEditor = flatEditor(propertiesParser, (key) => key.replace(/[\\ =:#!]/g, '\\$&'));
export const envEditor = flatEditor(envParser, String);

const HEADER = /^[ \t]*\[[^=\]\n]+\]/gm;

/** What a header puts before each of its keys. */
function prefixOf(header: string): string {
  const parsed = parseDocuments(iniParser, `${header}\nk=\n`);
  if (!parsed.ok) return '';
  const [document] = parsed.value;
  return (document?.kind === 'map' && document.pairs[0]?.key.slice(0, -1)) || '';
}

function addToSection({ text, root, missing }: Reach, { header, lead, text: value }: Spelled): Ways {
  const name = missing.join('.');
  const sections = [
    { at: -1, prefix: '' },
    ...[...text.matchAll(HEADER)].map(({ index, 0: line }) => ({ at: index, prefix: prefixOf(line) })),
  ];
  const fitting = sections.filter(({ prefix }) =>
    header === undefined ? name.startsWith(prefix) : prefix === prefixOf(header),
  );
  const section = fitting.toSorted((a, b) => a.prefix.length - b.prefix.length).at(-1);
  if (!section) return [[atEnd(text, `${text.trim() ? '\n' : ''}${header}\n${lead}${value}`)]];
  const end = sections[sections.indexOf(section) + 1]?.at ?? text.length;
  const last = root?.pairs.findLast(({ start }) => start > section.at && start < end);
  const ownLead = lead ?? `${name.slice(section.prefix.length)} = `;
  if (last) return [[insertAt(lineEndOf(text, last.node.end), `\n${entryLike(text, last, ownLead, value)}`)]];
  if (section.at < 0) return [[insertAt(0, `${ownLead}${value}\n`)]];
  return [[insertAt(lineEndOf(text, section.at), `\n${ownLead}${value}`)]];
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
  spelledIn: (text, pair) => ({
    ...flatIni.spelledIn(text, pair),
    header: text.slice(0, pair.start).match(HEADER)?.at(-1)?.trim() ?? '',
  }),
  add: addToSection,
};

const INLINE_COMMENT = /(?:^|\s+)[;#].*$/;

function withoutComment(pair: Pair): Pair {
  const { node } = pair;
  if (node.kind !== 'scalar' || node.quoted || node.text.includes('\n') || /^#\S/.test(node.text)) return pair;
  const text = node.text.replace(INLINE_COMMENT, '');
  return { ...pair, node: { ...node, text, end: node.end - (node.text.length - text.length) } };
}

/** For other programs' files, which have comments after values, and MySQL's `!include`. */
export const foreignIniEditor: Editor = {
  ...iniEditor,
  parser: {
    ...iniParser,
    parse(text, doubt) {
      const parsed = iniParser.parse(text.replace(/^!/gm, '#'), doubt);
      if (!parsed.ok) return parsed;
      return success(
        parsed.value.map((node) => (node.kind === 'map' ? { ...node, pairs: node.pairs.map(withoutComment) } : node)),
      );
    },
  },
  flawIn(text, { node }) {
    if (node.kind !== 'scalar' || node.quoted || !text.slice(node.end, lineEndOf(text, node.end)).trim())
      return undefined;
    return 'what follows this value may be a comment or a part of it; put the value in quotes, or the comment on a line of its own';
  },
};
