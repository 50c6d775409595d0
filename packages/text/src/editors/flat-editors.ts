// Files such as properties and env: one key to a line, and nothing nests.
import type { Pair } from '../documents/node';
import type { Parser } from '../documents/parser';
import { envParser, lenientEnvParser } from '../parsers/env';
import { lenientPropertiesParser, propertiesParser } from '../parsers/properties';
import { atEnd, lineStartOf, withoutLines } from '../source/lines';
import type { Editor, Ways } from './editor';

const leadOf = (text: string, { start, node }: Pair): string =>
  text.slice(lineStartOf(text, start), node.start).trimStart();

export function flatEditor(parser: Parser, keyText: (key: string) => string): Editor {
  return {
    parser,
    typed: false,
    spelledIn: (text, pair) => ({
      node: pair.node,
      text: text.slice(pair.node.start, pair.node.end).replaceAll('\r\n', '\n'),
      lead: leadOf(text, pair),
    }),
    replace({ text }, { start, end, node }, value) {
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

/** For other programs' files, in which a line that no edit touches need not be valid. */
export const foreignPropertiesEditor: Editor = {
  ...propertiesEditor,
  parser: lenientPropertiesParser,
  strictParser: propertiesParser,
};
export const foreignEnvEditor: Editor = { ...envEditor, parser: lenientEnvParser, strictParser: envParser };
