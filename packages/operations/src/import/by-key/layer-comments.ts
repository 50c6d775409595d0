// Writes the comments that only some copies have into a layer.
import { keysOfValue, openLayerFile } from '@overmodel/core';
import type { Layer } from '@overmodel/model';
import { groupsOf, indentAt, insertAt, lineStartOf, pairAt, withSplices, type Splice } from '@overmodel/text';
import type { Remark } from './comments';

export interface Note {
  readonly remark: Remark;
  /** The variable of this layer that it stands above. Without one it goes to the end. */
  readonly name?: string;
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
