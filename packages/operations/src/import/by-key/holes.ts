// Which keys of a file become variables.
import type { RuleSet } from '@overmodel/model';
import { literally, startOfOwnLines, type Node } from '@overmodel/text';
import { valueFor, type Form, type Forms, type Written } from './forms';
import { leavesOfKey, type Key } from './keys';
import { meaningOfEntry, writtenValue } from './meaning';
import { secretLeavesOf, textOfLeaf } from './secrecy';
import type { Served, Sheet } from './sheet';
import type { KnownTag } from './template-frame';
import { textNode, untypedNode } from './values';

export interface HoleValue {
  readonly rules: RuleSet;
  /** None where the copy lacks the key. */
  readonly node: Node | undefined;
  readonly written?: Written;
}

/** A place in a template that needs a variable. */
export interface Hole {
  readonly key: Key;
  readonly words: readonly string[];
  /** None for a switch around the key's lines, and for one of several tags in a value. */
  readonly form: Form | undefined;
  readonly isSwitch?: boolean;
  readonly isOptional: boolean;
  readonly secret: boolean;
  /** Where the template has a tag already, only those of the new copies. */
  readonly values: readonly HoleValue[];
  /** The variable that the template has there, and the mark of its tag. */
  readonly known?: KnownTag & { readonly mark: string; readonly form?: Form };
}

export interface Search {
  readonly sheet: Sheet;
  readonly forms: Forms;
  readonly holdsSecret: (text: string) => boolean;
  readonly encrypts: boolean;
}

function writtenIn({ sheet }: Search, { entries }: Key, at: number): Written | undefined {
  const [layout, entry] = [sheet.layouts[at], entries[at]];
  return layout && entry && { layout, entry };
}

/** The entry of each that has the key, with its secrets marked. */
function secretsAmong(
  search: Search,
  key: Key,
  served: readonly Served[],
): { all: (Written | undefined)[]; secret: boolean } {
  let secret = false;
  const all = served.map(({ at, copy }) => {
    const written = writtenIn(search, key, at);
    const leaves =
      written && copy ? secretLeavesOf(written.layout, written.entry, key.words.join('.'), search.holdsSecret) : [];
    secret ||= leaves.length > 0;
    if (!written || !leaves.length) return written;
    return { ...written, secrets: new Set(leaves.flatMap(({ entry }) => entry.node ?? [])) };
  });
  const sealed = (written: Written | undefined): Written | undefined => written && { ...written, isSealed: true };
  return { all: secret && search.encrypts ? all.map(sealed) : all, secret };
}

function holeOf(
  search: Search,
  key: Key,
  served: readonly Served[],
  isOptional: boolean,
  known?: Hole['known'],
): Hole[] {
  const { all, secret } = secretsAmong(search, key, served);
  const present = all.filter((written) => written !== undefined);
  const model = writtenIn(search, key, key.owner);
  const meanings = new Set(present.map(({ layout, entry }) => meaningOfEntry(layout, entry)));
  if (!model || (!known && !secret && !isOptional && meanings.size < 2)) return [];
  const kept = all.find((_, index) => !served[index]?.copy);
  const form = search.forms.choose(model, present, kept, known?.form);
  const values = served.map(({ rules }, index) => {
    const written = all[index];
    return { rules, written, node: written && valueFor(form, written, search.forms.format) };
  });
  return [{ key, words: key.words, form, isOptional, secret, values, known }];
}

/** Takes the values for the tags in `https://{{host}}:{{port}}` from a text of that form. */
function holesInText(search: Search, key: Key, pieces: readonly string[], served: readonly Served[]): Hole[] {
  const { earlier } = search.sheet;
  const source = pieces.map((piece, index) => (index % 2 ? '([^]*?)' : literally(piece)));
  const pattern = new RegExp(`^${source.join('')}$`);
  const { all, secret } = secretsAmong(search, key, served);
  const matches = all.map((written) => written && pattern.exec(textOfLeaf(written.layout, written.entry)));
  return pieces.flatMap((mark, index) => {
    const tag = earlier?.tags.get(mark);
    const values = served.flatMap(({ rules }, at) => {
      const text = matches[at]?.[(index + 1) / 2];
      return text === undefined ? [] : { rules, node: untypedNode(text) };
    });
    return tag && !tag.helper
      ? { key, words: key.words, form: undefined, isOptional: false, secret, values, known: { ...tag, mark } }
      : [];
  });
}

/** For a value of the template that has tags in it. */
function holesOfTags(search: Search, key: Key, model: Written, isLacking: boolean): Hole[] {
  const { marks, earlier, served } = search.sheet;
  const added = served.filter(({ copy }) => copy);
  const [before = '', mark = '', after = '', more] = marks.split(writtenValue(model.layout, model.entry));
  const tag = earlier?.tags.get(mark);
  const isWhole =
    more === undefined && ((before === after && /^["'`]*$/.test(before)) || (/^[|>].*\n\s*$/.test(before) && !after));
  if (!tag || !isWhole) return holesInText(search, key, marks.split(textOfLeaf(model.layout, model.entry)), added);
  const form = { before, after, helper: tag.helper, step: tag.step, column: before ? undefined : tag.column };
  return holeOf(search, key, added, isLacking || tag.isOptional, { ...tag, mark, form });
}

/** The `#if` that the template has right above an entry. */
function switchAbove({ layouts: [frame], marks, earlier }: Sheet, { entries: [entry] }: Key): Hole['known'] {
  if (!earlier?.switches.size || !entry || !entry.key) return undefined;
  const mark = marks
    .split(frame.text.slice(startOfOwnLines(frame, entry), entry.start))
    .findLast((one) => earlier.switches.has(one));
  const name = earlier.switches.get(mark ?? '');
  return mark && name ? { mark, name, isOptional: false } : undefined;
}

/** `optional` cannot take out a line without a value, nor a block of plain text. */
function needsSwitch({ layouts: [{ kind }] }: Sheet, key: Key): boolean {
  if (kind !== 'text' && kind !== 'code') return false;
  const isValueless = ({ entries }: Key): boolean =>
    entries.some((entry) => entry && entry.value.start === entry.value.end);
  return (
    (kind === 'text' && key.first.kind === 'group') || key.first.stays === true || leavesOfKey(key).some(isValueless)
  );
}

function switchOf({ served }: Sheet, key: Key, known: Hole['known']): Hole {
  const values = served
    .filter(({ copy }) => copy ?? !known)
    .map(({ rules, at }) => ({ rules, node: textNode(String(key.entries[at] !== undefined), false) }));
  const subject = key.words
    .slice(-2)
    .join(' ')
    .match(/[A-Za-z\d]+/g) ?? ['block'];
  const words = ['has', subject.slice(0, 5).join('_')];
  return { key, words, form: undefined, isSwitch: true, isOptional: false, secret: false, values, known };
}

/** `scope` are those for which the template comes to this key at all. */
function holesOfKey(search: Search, key: Key, scope: readonly Served[]): Hole[] {
  const { sheet } = search;
  if (key.isNamer) return [];
  const holders = scope.filter(({ at }) => key.entries[at]);
  const known = switchAbove(sheet, key);
  const hasSwitch = known !== undefined || (holders.length < scope.length && needsSwitch(sheet, key));
  const switches = hasSwitch ? [switchOf(sheet, key, known)] : [];
  const inner = hasSwitch ? holders : scope;
  if (key.members) return [...switches, ...key.members.flatMap((member) => holesOfKey(search, member, inner))];
  const isLacking = holders.length < inner.length;
  const model = writtenIn(search, key, 0);
  const hasTags = model && sheet.earlier && sheet.marks.areIn(writtenValue(model.layout, model.entry));
  return [
    ...switches,
    ...(hasTags ? holesOfTags(search, key, model, isLacking) : holeOf(search, key, sheet.served, isLacking)),
  ];
}

/** A key whose value differs or is secret, or that some copy lacks. In the order of the template. */
export function holesOf(search: Search): Hole[] {
  const { documents, served } = search.sheet;
  return documents.flatMap((document) => holesOfKey(search, document, served));
}
