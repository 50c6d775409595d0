// Where the comments that only some copies have go in the layers.
import { keysOfValue, openLayerFile } from '@overmodel/core';
import { haveSameRules, nearestHolding, type Layer, type RuleDeclaration, type RuleSet } from '@overmodel/model';
import { groupsOf, indentAt, insertAt, lineStartOf, pairAt, withSplices, type Splice } from '@overmodel/text';
import type { Assignment } from '../place-values';
import type { Remark } from './comments';

export interface Note {
  readonly remark: Remark;
  /** The variable of this layer that it stands above. Without one it goes to the end. */
  readonly name?: string;
}

interface Ruled {
  readonly rules: RuleSet;
}

/** Tells the copies that get their value from `place`, of all the places of a variable. */
export const takerOf =
  (places: readonly Assignment[], place: Assignment, declared: readonly RuleDeclaration[]) =>
  ({ rules }: Ruled): boolean =>
    nearestHolding(places, rules, declared)
      .toSorted((a, b) => a.rules.length - b.rules.length)
      .at(-1) === place;

/** The comments that belong beside the value in the layer of `rules`: that of its own copy, or one that all its takers have. */
export function remarksBeside(
  all: readonly Remark[],
  rules: RuleSet,
  copies: readonly Ruled[],
  takes: (copy: Ruled) => boolean,
): Remark[] {
  const byCopy = groupsOf(
    all.filter((remark) => !remark.secret && takes(remark)),
    ({ file }) => file,
  );
  const texts = byCopy.map((own) => own.flatMap(({ lines }) => lines).join('\n'));
  const alike = byCopy.filter((_, index) => texts[index] === texts[0]);
  if (!alike.length || alike.length >= copies.filter(takes).length) return alike.flat();
  return alike.filter(([first]) => haveSameRules(first.rules, rules)).flat();
}

const linesOf = (notes: readonly Note[], lead: string): string =>
  notes.flatMap(({ remark }) => remark.lines.map((line) => `${lead}${line}\n`)).join('');

function atEnd(notes: readonly Note[], sign: string): string {
  const blocks = groupsOf(notes, ({ remark: { file, about } }) => `${file}\0${about}`).map((alike) => {
    const { file, about } = alike[0].remark;
    return `\n${sign} From ${file}${about && `, at ${about}`}:\n${linesOf(alike, sign)}`;
  });
  return blocks.join('');
}

export function withNotes(layer: Layer, text: string, notes: readonly Note[]): string {
  const file = openLayerFile(layer, text);
  const sign = file.ok && file.value.format === 'json' ? '//' : '#';
  const documents = file.ok ? file.value.documents.toReversed() : [];
  const splices: Splice[] = [];
  const loose = notes.filter(({ name }) => name === undefined);
  for (const alike of groupsOf(
    notes.filter(({ name }) => name !== undefined),
    ({ name = '' }) => name,
  )) {
    const [pair] = documents.flatMap(
      (document) => pairAt(document, keysOfValue(document, alike[0].name ?? '') ?? []) ?? [],
    );
    // Copies that share the value have the same comments on it.
    const own = alike.filter(({ remark }) => remark.file === alike[0].remark.file);
    if (pair) splices.push(insertAt(lineStartOf(text, pair.start), linesOf(own, indentAt(text, pair.start) + sign)));
    else loose.push(...own);
  }
  const rest = atEnd(loose, sign);
  const gap = rest && /[^\n]$/.test(text) ? '\n' : '';
  return withSplices(text, [...splices, insertAt(text.length, text ? gap + rest : rest.trimStart())]);
}
