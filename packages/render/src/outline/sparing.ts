import { indentAt, lineEndIn } from '@overmodel/text';
import type { Scalar } from '../values/value';
import type { Format, Outline } from './outline';
import type { Slot } from './segment';

/** The text without the `replace` steps by which the template did the escaping itself. */
export function withoutOwnEscapes({ text, replaced }: Scalar, isEscape: (from: string, to: string) => boolean): string {
  return (
    replaced?.steps.reduce(
      (all, [from, to]) => (isEscape(from, to) ? all : all.split(from).join(to)),
      replaced.original,
    ) ?? text
  );
}

export function meantText(value: Scalar, format: Format): string {
  return withoutOwnEscapes(value, (from, to) => format.escapedForms?.(from).includes(to) ?? false);
}

/** Writes values as they are, with any escapes that the template gave them. */
export function leaveAlone(outline: Outline, slots: readonly Slot[]): void {
  for (const slot of slots) slot.text = slot.value.kind === 'scalar' ? slot.value.text : outline.textOf(slot);
}

/** In a program. Data of several lines stands under its tag. */
export function leaveAsCode(outline: Outline, slot: Slot): void {
  leaveAlone(outline, [slot]);
  if (slot.value.kind === 'scalar' && slot.value.serializes?.step)
    slot.text = slot.text.replaceAll('\n', lineEndIn(outline.text) + indentAt(outline.text, slot.at));
}

const LOOK_AT_IT =
  'Look at the output. If it is right, or once the template escapes it with `replace`, put the tag in three braces.';

/** For a place that the format's scanner does not follow. `where` completes "it stands". */
export function remarkOnPlace(outline: Outline, slot: Slot, where: string, hint = LOOK_AT_IT): void {
  const { name } = slot.value;
  outline.remark(slot, 'unsure-place', `${name || 'This value'} may not arrive whole, since it stands ${where}`, hint);
}

/** `why` completes "NAME is written as it is, though". It may name a character of the value, so a secret gets other words. */
export function remarkOnReader(outline: Outline, slot: Slot, why: string, formats: string): void {
  const hint = `Name the file's format in files.yaml (${formats}), or write {{{${slot.value.name || 'NAME'}}}} if it is right as it is.`;
  const reason = slot.value.secret ? "the file's reader may take it otherwise" : why;
  outline.remark(
    slot,
    'unknown-reader',
    `${slot.value.name || 'This value'} is written as it is, though ${reason}`,
    hint,
  );
}

const NEAR = 2000;

/** The outline from the start of the slot's line up to it, as far as that is near. */
export function lineBefore({ text }: Outline, { at }: Slot): string {
  const near = text.slice(Math.max(0, at - NEAR), at);
  return near.slice(near.lastIndexOf('\n') + 1);
}

export function lineAfter({ text }: Outline, { at }: Slot): string {
  return text.slice(at + 1, at + NEAR).replace(/\r?\n[^]*/, '');
}
