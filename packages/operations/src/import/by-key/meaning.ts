// What a value means to the reader of its file.
import {
  isPlainString,
  json5Parser,
  parseDocuments,
  printedWith,
  type Entry,
  type Layout,
  type Node,
  type ScalarNode,
} from '@overmodel/text';
import { quoteAround } from './strings';

export const writtenValue = ({ text }: Layout, { value }: Entry): string => text.slice(value.start, value.end);

export const isTyped = ({ kind }: Layout): boolean => kind === 'json' || kind === 'yaml' || kind === 'toml';

/** The quotes around a value, if it is one string. */
export function quoteOf(layout: Layout, entry: Entry): string {
  const written = writtenValue(layout, entry);
  if (entry.kind !== 'value' || layout.kind === 'properties') return '';
  if (layout.kind === 'xml') return entry.key.startsWith('@') ? written.charAt(0) : '';
  if (entry.node)
    return entry.node.kind === 'scalar' && entry.node.quoted ? (/^(?:"""|'''|["'`])/.exec(written)?.[0] ?? '') : '';
  return quoteAround(written);
}

export function withoutQuotes(layout: Layout, entry: Entry): string {
  const [written, { length }] = [writtenValue(layout, entry), quoteOf(layout, entry)];
  return written.slice(length, written.length - length);
}

/** Some reader takes a bare word of YAML for more than text, unless all agree that it is text. */
function meaningOfScalar({ kind }: Layout, { text, quoted, type }: ScalarNode): string {
  if (quoted || (kind === 'yaml' && isPlainString(text, false))) return JSON.stringify(text);
  return type === 'boolean' ? text.toLowerCase() : text;
}

/** Quotes mean nothing around this text, whoever reads it. */
const NEEDS_NO_QUOTES = {
  env: /^[^$`\\]*$/,
  ini: /^(?!(?:on|off|yes|no|true|false|null|none)$)[\w./:@-]+$/i,
};

/** The data of a program's value that is written as JSON5 is, and in which nothing could be filled in. */
export function literalOf(layout: Layout, entry: Entry): Node | undefined {
  const written = writtenValue(layout, entry);
  if (layout.kind !== 'code' || !/^(?:["'[{\d]|(?:null|true|false)$)/.test(written) || /[$%#]\{|'.*\\/.test(written))
    return undefined;
  const parsed = parseDocuments(json5Parser, written);
  return parsed.ok ? parsed.value[0] : undefined;
}

/** A value of a text without a parser is as it is written, apart from its layout and its kind of quotes. */
function meaningOfWritten(layout: Layout, entry: Entry): string {
  const [written, inner] = [writtenValue(layout, entry), withoutQuotes(layout, entry)];
  if (inner !== written) return /["'`$\\]|#\{/.test(inner) ? written : `"${inner}"`;
  const literal = entry.kind !== 'value' && !written.includes('$') ? literalOf(layout, entry) : undefined;
  if (literal) return printedWith(literal, true, (one) => meaningOfScalar(layout, one));
  if (/<<|`/.test(written)) return written;
  return /["']/.test(written)
    ? written.replace(/[ \t]*\n\s*/g, layout.kind === 'text' ? ' ' : '\n')
    : written.replace(/\s+/g, ' ');
}

/** Two entries of one format have the same one just when they hold the same data. */
export function meaningOfEntry(layout: Layout, entry: Entry): string {
  const { kind } = layout;
  const { node } = entry;
  if (!node) return meaningOfWritten(layout, entry);
  if (isTyped(layout) || node.kind !== 'scalar') return printedWith(node, true, (one) => meaningOfScalar(layout, one));
  if (kind !== 'env' && kind !== 'ini') return node.text;
  if (isSwitch(entry)) return '\0';
  return NEEDS_NO_QUOTES[kind].test(node.text) ? node.text : `\0${writtenValue(layout, entry)}`;
}

/** A key of an INI file that stands alone. */
export const isSwitch = ({ node, value }: Entry): boolean =>
  node?.kind === 'scalar' && node.text === 'true' && value.start === value.end;
