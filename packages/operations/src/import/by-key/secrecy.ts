// Which values of a copy are secrets.
import { isNamedSecret, looksRandom, namesSecret, secretPartsOf } from '@overmodel/model';
import type { Entry, Layout } from '@overmodel/text';
import { withoutQuotes } from './meaning';

export interface SecretLeaf {
  readonly entry: Entry;
  /** The secrets themselves: all of its value, or some parts of it. */
  readonly texts: readonly string[];
}

export function textOfLeaf(layout: Layout, entry: Entry): string {
  const { node } = entry;
  if (!node) return withoutQuotes(layout, entry);
  return node.kind === 'scalar' ? node.text : '';
}

/** The name that an item has by its label, or by the flag before it, as in `[--password, …]`. */
function wordOfMember(layout: Layout, { key, word = key, label }: Entry, before: Entry | undefined): string[] {
  const flag = before && !key ? /^--([\w.-]+)$/.exec(textOfLeaf(layout, before))?.[1] : undefined;
  return [word, label, flag && namesSecret(flag) ? flag : ''].filter((one): one is string => Boolean(one));
}

/** Here a deployment names a secret that a store holds. */
export const REFERS =
  /(?:^|\.)(?:(?:(?:env|files|value)From|secret(?:Key)?Ref|keyVaults|namespace_secrets)(?:_\d+)?\.|alias$)/;

/** The secrets in an entry of this name. `isKnown` tells a text that holds one from elsewhere. */
export function secretLeavesOf(
  layout: Layout,
  entry: Entry,
  name: string,
  isKnown: (text: string) => boolean,
): SecretLeaf[] {
  if (entry.members.length)
    return entry.members.flatMap((member, index) => {
      const isLabel =
        member.kind === 'value' && entry.label !== undefined && textOfLeaf(layout, member) === entry.label;
      if (isLabel || member === entry.namer) return [];
      return secretLeavesOf(
        layout,
        member,
        [name, ...wordOfMember(layout, member, entry.members[index - 1])].join('.'),
        isKnown,
      );
    });
  const text = textOfLeaf(layout, entry);
  if (!text.startsWith('--') && !REFERS.test(name) && isNamedSecret(name, text)) return [{ entry, texts: [text] }];
  const texts = secretPartsOf(text);
  return texts.length || isKnown(text) ? [{ entry, texts }] : [];
}

/** A statement that is no assignment, such as a call, is all key. No tag can stand for a secret in it. */
export const secretsInKeys = ({ key, members }: Entry): string[] => [
  ...secretPartsOf(key).filter(looksRandom),
  ...members.flatMap(secretsInKeys),
];
