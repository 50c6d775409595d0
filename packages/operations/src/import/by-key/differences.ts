// Whether two texts of one format hold the same data.
import { placeOf, type Layout } from '@overmodel/text';
import { mergeKeys, type Key } from './keys';
import { meaningOfEntry } from './meaning';
import { readied } from './read-copies';

function firstDifferent(layouts: readonly Layout[], key: Key): Key | undefined {
  if (key.members && (key.entries.every(Boolean) || layouts[0]?.kind === 'ini')) {
    for (const member of key.members) {
      const found = firstDifferent(layouts, member);
      if (found) return found;
    }
  }
  // What the format's parser gives for a whole group is compared too.
  if (
    key.members &&
    (layouts[0]?.kind === 'ini' || (key.entries.every(Boolean) && !key.entries.every((entry) => entry?.node)))
  )
    return undefined;
  const [one, other] = layouts.map((layout, at) => key.entries[at] && meaningOfEntry(layout, key.entries[at]));
  return one === other ? undefined : key;
}

/** The first key at which they differ, with its line in the copy. */
export function differenceOf(
  copy: Layout,
  rendered: Layout,
): { readonly key: string; readonly line?: number } | undefined {
  const layouts = readied([copy, rendered], undefined);
  const [different] = mergeKeys(layouts).flatMap((document) => firstDifferent(layouts, document) ?? []);
  if (!different) return undefined;
  const entry = layouts[0] === copy ? different.entries[0] : undefined;
  return { key: different.words.join('.'), line: entry && placeOf({ file: '', text: copy.text }, entry.start).line };
}
