import { lastOf } from '@overmodel/text';
import {
  contextAt,
  eachContext,
  slotsIn,
  spellEach,
  spellInComment,
  type Context,
  type Outline,
} from '../../outline/outline';
import type { Slot } from '../../outline/segment';

const VALUE = `'[^']*'(?=[ \\t]*(?:#|\\r?$))|"[^"\\\\]*(?:\\\\[^][^"\\\\]*)*"(?=[ \\t]*(?:#|\\r?$))|(?:[^ \\t\\r\\n]+|[ \\t]+(?=[^ \\t\\r\\n#]))*`;
const ENTRY = `([^\\s=#][^=\\r\\n]*)(?:(=(?:[ \\t]+(?![#\\s]))?)(${VALUE}))?`;
const CONTEXTS = new RegExp(`#[^\\r\\n]*|${ENTRY}`, 'gm');
const PARTS = new RegExp(ENTRY, 'm');

export interface WrittenValue {
  readonly context: Context;
  readonly quote: string;
  /** What stands between the quotes. */
  readonly whole: string;
}

/** The author's quotes around a value, if there are any, and what is inside them. */
export function unquoted(
  outline: Outline,
  { start, end }: Context,
): { readonly given: string; readonly content: string } {
  const text = outline.text.slice(start, end);
  const given = /^(["'])[^]*\1$/.exec(text)?.[1] ?? '';
  return { given, content: given ? text.slice(1, -1) : text };
}

export function spellNames(outline: Outline, slots: readonly Slot[]): void {
  spellEach(outline, slots, (name, slot) => {
    if (!/^[\w.-]+$/.test(name)) outline.refuse(slot, 'it is not a name for an environment variable');
    return name;
  });
}

/** Spells the comments and names of a file that dotenv reads, and has `writeValue` spell each value. */
export function writeAssignments(outline: Outline, writeValue: (context: Context) => WrittenValue): void {
  const values: WrittenValue[] = [];
  eachContext(outline, CONTEXTS, (context, text) => {
    if (text.startsWith('#')) return spellInComment(outline, context.slots);
    const [, key = '', equals = ''] = PARTS.exec(text) ?? [];
    spellNames(outline, slotsIn(outline, context.start, context.start + key.length));
    const value = contextAt(outline, context.start + key.length + equals.length, context.end);
    if (value) values.push(writeValue(value));
  });
  if (values.some(endsInBackslash)) checkBackslashes(outline, values);
}

const endsInBackslash = ({ quote, whole }: WrittenValue): boolean => quote === "'" && whole.endsWith('\\');

/** dotenv takes \' for an escaped quote if a later quote can close the value instead. */
function checkBackslashes(outline: Outline, values: readonly WrittenValue[]): void {
  let output = '';
  let done = 0;
  const ends = values.map((value) => {
    const { context, quote, whole } = value;
    output += outline.text.slice(done, context.start) + quote + whole + quote;
    done = context.end;
    return { value, end: output.length };
  });
  output += outline.text.slice(done);
  const closesLater = /[^']*(?:(?<=\\)'[^']*)*'\s*(?:#|$)/my;
  for (const { value, end } of ends) {
    closesLater.lastIndex = end;
    if (!endsInBackslash(value) || !closesLater.test(output)) continue;
    outline.refuse(
      lastOf(value.context.slots),
      'dotenv would read its final backslash as an escape',
      'Drop the backslash, or move this line to the end.',
    );
  }
}
