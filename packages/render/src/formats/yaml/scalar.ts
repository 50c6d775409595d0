// Writes the values of one YAML scalar, in its own style where that can hold them.
import {
  escapeDoubleQuoted,
  indented,
  isPlainScalar,
  isPlainString,
  jsYaml,
  YAML_UNPRINTABLE,
  yamlNumber,
} from '@overmodel/text';
import type { ScalarEvent } from 'js-yaml';
import { soleValue, writeBare } from '../../outline/bare';
import { fillIn, requote, spellEach, type Context, type Outline } from '../../outline/outline';
import type { Data } from '../../values/value';
import { writeBlockScalar } from './block';
import { spellEmbedded } from './embedded';
import { toFlowYaml } from './serialize';

const LONGEST_KEY = 1024;

interface ScalarPlace {
  /** The collection that it is in, with the latest key of that. */
  readonly parent: { readonly inFlow: boolean; readonly key?: ScalarEvent } | undefined;
  /** Where the scalar before this one ends. */
  readonly previousEnd: number;
  readonly adapt: ((value: Data) => Data) | undefined;
}

export function writeScalar(
  outline: Outline,
  context: Context,
  event: ScalarEvent,
  { parent, previousEnd, adapt }: ScalarPlace,
): void {
  const { SCALAR_STYLE, getScalarValue } = jsYaml();
  const content = getScalarValue(outline.text, event);
  const isBlock = event.style === SCALAR_STYLE.LITERAL_BLOCK || event.style === SCALAR_STYLE.FOLDED_BLOCK;
  const block =
    isBlock && spellEmbedded(outline, context, parent?.key ? getScalarValue(outline.text, parent.key) : '', content);
  if (adapt) for (const slot of context.slots) slot.value = adapt(slot.value);
  if (block) writeBlockScalar(outline, context, event, block, previousEnd);
  else if (event.style === SCALAR_STYLE.PLAIN) writePlain(outline, context, content, parent?.inFlow ?? false);
  else writeQuoted(outline, context, content, event.style === SCALAR_STYLE.DOUBLE_QUOTED);
}

function writePlain(outline: Outline, context: Context, content: string, inFlow: boolean): void {
  if (writeStructure(outline, context, inFlow)) return;
  const texts = context.slots.map((slot) => outline.textOf(slot));
  const whole = fillIn(outline, context.slots, content);
  if (refusesLongKey(outline, context, whole)) return;
  const survives = survivesFolding(outline, context, texts);
  if (outline.sparing && survives && isPlainScalar(whole, inFlow)) return spellEach(outline, context.slots);
  if (writeBare(outline, context, whole, yamlNumber)) return;
  if (survives && fitsEncoding(outline, texts) && isPlainString(whole, inFlow, content.startsWith(':')))
    return spellEach(outline, context.slots);
  requote(outline, context, content, '"', (text) => escapeDoubleQuoted(text, outline.asciiOnly));
}

function writeQuoted(outline: Outline, context: Context, content: string, isDouble: boolean): void {
  const texts = context.slots.map((slot) => outline.textOf(slot));
  if (refusesLongKey(outline, context, fillIn(outline, context.slots, content))) return;
  const escape = (text: string): string => escapeDoubleQuoted(text, outline.asciiOnly);
  const survives = survivesFolding(outline, context, texts);
  if (survives && isDouble) return spellEach(outline, context.slots, escape);
  if (survives && fitsEncoding(outline, texts) && texts.every(fitsSingleQuotes))
    return spellEach(outline, context.slots, (text) => text.replaceAll("'", "''"));
  requote(outline, { ...context, start: context.start - 1, end: context.end + 1 }, content, '"', escape);
}

const fitsSingleQuotes = (text: string): boolean => !text.includes('\n') && !YAML_UNPRINTABLE.test(text);

function fitsEncoding({ asciiOnly }: Outline, texts: readonly string[]): boolean {
  return !asciiOnly || texts.every((text) => !/[^\0-~]/.test(text));
}

/** Where a scalar runs over several lines, white space beside a line break is dropped. */
function survivesFolding(outline: Outline, { start, end }: Context, texts: readonly string[]): boolean {
  const folds = end - start > 1 && /[\r\n]/.test(outline.text.slice(start, end));
  return !folds || texts.every((text) => /^\S(?:.*\S)?$/s.test(text) && !/^(?:---|\.\.\.|[#%])/.test(text));
}

function refusesLongKey(outline: Outline, { end, slots }: Context, whole: string): boolean {
  const isLongKey = whole.length > LONGEST_KEY - 2 && /^["']?[ \t]*:/.test(outline.text.slice(end, end + 80));
  if (isLongKey) outline.refuse(slots[0], `a key holds at most ${LONGEST_KEY} characters`);
  return isLongKey;
}

/** Where further lines between brackets start, after this start of a line. YAML 1.2 wants them further in than their key. */
function columnInside(before: string): number {
  const key = before.search(/[^ -]/);
  return key < 0 ? before.length : key + 2;
}

/** A list, a group, or the result of `json` or `yaml`, where it is the whole of a plain scalar. */
function writeStructure(outline: Outline, context: Context, inFlow: boolean): boolean {
  const value = soleValue(context);
  if (!value) return false;
  const [slot] = context.slots;
  if (value.kind !== 'scalar') {
    slot.text = toFlowYaml(value, outline.asciiOnly);
    return true;
  }
  if (!value.serializes) return false;
  const { as, data } = value.serializes;
  const before = outline.text.slice(outline.text.lastIndexOf('\n', slot.at) + 1, slot.at);
  if (as === 'yaml' && !inFlow && /^[ -]*$/.test(before)) {
    const lineEnd = outline.text.includes('\r\n') ? '\r\n' : '\n';
    slot.text = value.text.replaceAll('\n', lineEnd + ' '.repeat(before.length));
  } else if (as === 'json' && !/\de/i.test(value.text) && !outline.asciiOnly) {
    slot.text = indented(value.text, ' '.repeat(columnInside(before)));
  } else {
    slot.text = toFlowYaml(data, outline.asciiOnly);
  }
  return true;
}
