import { getOrAdd } from '@overmodel/text';
import { followsBackslash, refuseBackslash, spellInComment, type Format, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import { leaveAlone } from '../../outline/sparing';
import { quotingsOf, type HereDocument, type Quoting } from './quoting';

const SIMPLE = /^[\w@%+=:,./\u00c0-\u1fff\u3040-\ud7ff-]+$/;

const QUOTED: readonly Quoting['kind'][] = ['single', 'double', 'ansi', 'here', 'comment'];

const VIA_VARIABLE = 'Assign it to a shell variable first, and use that here.';

const inSingleQuotes = (text: string): string => text.replaceAll("'", "'\\''");
const inDoubleQuotes = (text: string): string => text.replace(/[\\"$`]/g, '\\$&');

function write(outline: Outline): void {
  let quotings: Quoting[];
  try {
    quotings = quotingsOf(outline.text, outline.mark);
  } catch {
    return outline.fail(0, 'its substitutions nest too deeply');
  }
  const documents = new Map<HereDocument, Slot[]>();
  for (const [index, slot] of outline.slots.entries()) {
    const quoting = quotings[index] ?? { kind: 'fragile' };
    // Outside quotes, a script that was never escaped may mean a value as several words, or as code.
    if (outline.sparing && !QUOTED.includes(quoting.kind)) leaveAlone(outline, [slot]);
    else if (quoting.kind === 'comment') spellInComment(outline, [slot]);
    else slot.text = spell(outline, slot, quoting, SPELLINGS[quoting.kind]);
    if (quoting.kind === 'here') getOrAdd(documents, quoting, () => []).push(slot);
  }
  for (const [here, slots] of documents) checkHereDocument(outline, here, slots);
}

function refuse(outline: Outline, slot: Slot, reason: string, hint?: string): string {
  outline.refuse(slot, reason, hint);
  return '';
}

/** `joinsName`: without a break, `$HOME{{x}}` would name another variable. */
type Spelling = (outline: Outline, slot: Slot, value: string, joinsName: boolean) => string;

const SPELLINGS: Readonly<Record<Exclude<Quoting['kind'], 'comment'>, Spelling>> = {
  word(outline, slot, value, joinsName) {
    const redirects = /^\d+$/.test(value) && /[<>]/.test(outline.text[slot.at + 1] ?? '');
    if (SIMPLE.test(value) && !joinsName && !redirects) return value;
    return `'${inSingleQuotes(value)}'`;
  },
  single: (_outline, _slot, value) => inSingleQuotes(value),
  double: (_outline, _slot, value, joinsName) => (joinsName ? '""' : '') + inDoubleQuotes(value),
  ansi(outline, slot, value) {
    if (followsBackslash(outline.text, slot.at)) return refuseBackslash(outline, slot);
    return value.replace(/[\\']/g, '\\$&');
  },
  'quoted-parameter'(outline, slot, value, joinsName) {
    if (/[<>]\(/.test(value))
      return refuse(outline, slot, 'bash would take part of it for a process substitution', VIA_VARIABLE);
    if (SIMPLE.test(value) && !joinsName) return value;
    return `"${inDoubleQuotes(value)}"`;
  },
  here(outline, slot, value, joinsName) {
    if (joinsName)
      return refuse(outline, slot, 'it would lengthen the name before it', 'Put that name in braces: ${…}.');
    return value.replace(/[\\$`]/g, '\\$&');
  },
  arithmetic(outline, slot, value) {
    if (/^-?\d+$/.test(value)) return value;
    return refuse(outline, slot, 'arithmetic takes only a whole number');
  },
  escaped(outline, slot, value) {
    if (/^\w/.test(value) && SIMPLE.test(value)) return value;
    return refuseBackslash(outline, slot);
  },
  fragile(outline, slot, value, joinsName) {
    if (SIMPLE.test(value) && !joinsName) return value;
    return refuse(outline, slot, 'it needs quotes, which shells read differently here', VIA_VARIABLE);
  },
};

function spell(outline: Outline, slot: Slot, quoting: Quoting, spelling: Spelling): string {
  const value = outline.textOf(slot);
  if (value.includes('\0')) return refuse(outline, slot, 'a shell cannot hold a NUL character');
  if (quoting.kind === 'here' && !quoting.expands) return value;
  if (quoting.kind === 'single' || quoting.kind === 'ansi') return spelling(outline, slot, value, false);
  const dollar = dollarBefore(outline.text, slot.at);
  if (dollar !== '$') return spelling(outline, slot, value, dollar !== '' && /^\w|^$/.test(value));
  if (outline.sparing) return value;
  const hint = 'Write \\$ for a dollar sign, or {{raw NAME}} to name a shell variable.';
  return refuse(outline, slot, 'the $ before the tag would expand it', hint);
}

/** `$` or `$name`, if that is what stands right before `offset`. */
function dollarBefore(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && offset - start < 200 && /\w/.test(text.charAt(start - 1))) start--;
  if (
    text[start - 1] !== '$' ||
    text[start - 2] === '$' ||
    followsBackslash(text, start - 1) ||
    /\d/.test(text.slice(start, offset)[0] ?? '')
  )
    return '';
  return text.slice(start - 1, offset);
}

/** Nothing can be escaped in a here-document's lines as such: one of them could end it, or lose its tabs. */
function checkHereDocument(outline: Outline, here: HereDocument, slots: readonly Slot[]): void {
  const { text, mark } = outline;
  for (let index = 0, first; (first = slots[index]);) {
    const lineEnd = text.indexOf('\n', first.at);
    const [lead = '', ...rest] = text
      .slice(text.lastIndexOf('\n', first.at) + 1, lineEnd < 0 ? undefined : lineEnd)
      .split(mark);
    const start = here.stripsTabs ? lead.replace(/^\t+/, '') : lead;
    const lines = rest.reduce((all, part) => all + (slots[index++]?.text ?? '') + part, start).split(/\r?\n/);
    if (lines.includes(here.delimiter)) {
      outline.refuse(
        first,
        'one of its lines would end the here-document',
        'Choose another word to end the here-document.',
      );
    } else if (lines.some((line) => tripsDash(line, here.delimiter))) {
      outline.refuse(
        first,
        'dash would drop a byte from a line that starts like the end word',
        'End the here-document with a word such as _END_.',
      );
    } else if (here.stripsTabs && lines.some((line) => line.startsWith('\t'))) {
      outline.refuse(first, '<<- would strip the tab that starts one of its lines', 'Use << instead.');
    }
  }
}

/** dash 0.5.11 loses a byte where a line starts like the delimiter and goes on with a character above ASCII. */
function tripsDash(line: string, delimiter: string): boolean {
  const lead = line.search(/[^\0-\x7f]/);
  return lead > 0 && delimiter.startsWith(line.slice(0, lead));
}

export const shellFormat: Format = {
  label: 'a shell script',
  needsLineFeed: true,
  claims: (path) => /\.(?:sh|bash)$/i.test(path),
  write,
  spaceSeparates: true,
  isFragment: () => false,
  escapedForms: (text) => [inSingleQuotes(text), inDoubleQuotes(text)],
};
