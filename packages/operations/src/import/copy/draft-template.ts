import { withoutRemarks } from '@overmodel/core';
import { quoteDelimiters, type Syntax } from '@overmodel/render';
import { firstWord } from '@overmodel/text';
import { firstRowOf, tailOf, withoutTail, type Column } from './align-copies';
import type { Hole } from './rows';
import type { Imported, Variables } from './variables';

/** A template before it is spelled out: text, a value, or a tag of logic with the flag that it tests. */
export type TemplatePart = string | Tagged;

type Tagged = (
  { readonly logic: string; readonly variable?: Imported } | { readonly logic?: undefined; readonly variable: Imported }
) & {
  /** It stands within a row. */
  readonly inline?: boolean;
};

const presenceOf = (column: Column): boolean[] => column.map(Boolean);
const sameCopies = (one: readonly boolean[], other: readonly boolean[]): boolean => one.join() === other.join();

/** Where a format has no parser, the words that all copies have at the end of a value stay in the template. */
function commonTail(holes: readonly (Hole | undefined)[]): string {
  const [first, ...others] = holes.filter((hole) => hole !== undefined);
  if (!first || first.written !== first.reads || others.every(({ written }) => written === first.written)) return '';
  const tails = [...first.written.matchAll(/ (?=\S)/g)].map(({ index }) => first.written.slice(index));
  const isShared = (tail: string): boolean => others.every(({ written }) => written.endsWith(tail));
  return tails.find((tail) => /^(?: [a-z_][\w=]*)+$/.test(tail) && isShared(tail)) ?? '';
}

function partsOfRow(column: Column, variables: Variables, byWords: boolean): TemplatePart[] {
  const row = firstRowOf(column);
  const literals = withoutTail(row);
  const parts = row.holes.flatMap(({ written }, index): TemplatePart[] => {
    const holes = variables.withMoved(column.map((one) => one?.holes[index]));
    const tail = byWords ? commonTail(holes) : '';
    const cut = (text: string): string => text.slice(0, text.length - tail.length);
    const variable = variables.forValues(
      holes.map((hole) => hole && { ...hole, written: cut(hole.written), reads: cut(hole.reads) }),
    );
    const lead = literals[index] ?? '';
    return variable ? [lead, { variable }, tail] : [lead, written];
  });
  const tails = column.map((one) => one && tailOf(one));
  const distinct = [...new Set(tails)].filter((tail) => tail !== undefined);
  if (distinct.length === 1) return [...parts, literals.at(-1) ?? '', ...distinct];
  const lineEnd = ['\r\n', '\n'].find((end) => distinct.every((tail) => tail.endsWith(end))) ?? '';
  const choices = distinct.flatMap((tail): TemplatePart[] => {
    const own = tail.slice(0, tail.length - lineEnd.length);
    if (!own) return [];
    const present = tails.map((one) => one === tail);
    const variable = variables.flagFor(present, undefined);
    return [{ logic: '#if', variable, inline: true }, own, { logic: '/if', inline: true }];
  });
  return [...parts, literals.at(-1) ?? '', ...choices, lineEnd];
}

/** What some rows are about: the last key of the first that is no comment. */
function subjectOf(columns: readonly Column[]): string | undefined {
  const texts = columns
    .map(firstRowOf)
    .map(
      ({ literals, holes }) =>
        withoutRemarks(literals.join('x')).trim() &&
        (holes[0]?.keys.findLast((key) => !/^enabled?$/.test(key)) ?? firstWord(literals.join(' '))),
    );
  return texts.find(Boolean) || undefined;
}

export function draftTemplate(columns: readonly Column[], variables: Variables, byWords: boolean): TemplatePart[] {
  const runs: { readonly present: boolean[]; readonly columns: Column[] }[] = [];
  for (const column of columns) {
    const last = runs.at(-1);
    if (last && sameCopies(last.present, presenceOf(column))) last.columns.push(column);
    else runs.push({ present: presenceOf(column), columns: [column] });
  }
  // Flags for rows with keys are named first, so that a comma or a comment can use one of them.
  const blocks: {
    readonly flag?: Imported;
    readonly present?: boolean[];
    readonly own: Column[];
    readonly otherwise?: Column[];
  }[] = [];
  for (let at = 0, run; (run = runs[at]); at++) {
    const next = runs[at + 1];
    const absent = run.present.map((on) => !on);
    const isElse = next !== undefined && sameCopies(next.present, absent);
    if (!run.present.includes(false)) blocks.push({ own: run.columns });
    else
      blocks.push({
        flag: subjectOf(run.columns) ? variables.flagFor(run.present, subjectOf(run.columns)) : undefined,
        present: run.present,
        own: run.columns,
        otherwise: isElse ? next.columns : undefined,
      });
    if (isElse) at++;
  }
  const rows = (some: readonly Column[]): TemplatePart[] =>
    some.flatMap((column) => partsOfRow(column, variables, byWords));
  return blocks.flatMap(({ flag, present, own, otherwise }) => {
    if (!present) return rows(own);
    const parts = [{ logic: '#if', variable: flag ?? variables.flagFor(present, undefined) }, ...rows(own)];
    if (!otherwise) return [...parts, { logic: '/if' }];
    return [...parts, { logic: 'else' }, ...rows(otherwise), { logic: '/if' }];
  });
}

/** A tag of logic at the start of a line gets a line of its own. */
export function spellTemplate(
  parts: readonly TemplatePart[],
  syntax: Syntax,
  lineEnd: string,
): { text: string; variableAt: Map<number, Imported> } {
  const [open, close] = syntax === 'angle' ? ['<<', '>>'] : ['{{', '}}'];
  const variableAt = new Map<number, Imported>();
  let text = '';
  let literal = '';
  // Asking the whole text for its end would copy it each time.
  let last = '';
  for (const part of [...parts, undefined]) {
    if (typeof part === 'string') {
      literal += part;
      continue;
    }
    const quoted = quoteDelimiters(literal, syntax);
    text += quoted;
    last = quoted.at(-1) ?? last;
    literal = '';
    if (!part) break;
    const { logic, variable } = part;
    // A brace or a bracket right before a tag would be read as part of it.
    const [before, after] = last === open.charAt(0) && syntax !== 'angle' ? ['<<', '>>'] : [open, close];
    const ownsLine = logic !== undefined && !part.inline && (!text || last === '\n');
    if (logic === undefined) variableAt.set(text.length, variable);
    text += before + [logic ?? (variable.raw && 'raw'), variable?.name].filter(Boolean).join(' ') + after;
    if (ownsLine) text += lineEnd;
    last = ownsLine ? '\n' : after.charAt(0);
  }
  return { text, variableAt };
}
