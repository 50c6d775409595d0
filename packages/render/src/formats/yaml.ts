import type { Event, ScalarEvent } from 'js-yaml';
import { jsYaml } from '../libraries';
import { soleValue, writeBare } from './bare';
import {
  fillIn,
  requote,
  spellEach,
  spellInComment,
  tokenAt,
  type Flaw,
  type Format,
  type Outline,
  type Slot,
  type Token,
} from './format';
import { escapeDoubleQuoted } from './quoting';
import { toFlowYaml } from './serialize';
import { writeBlockScalar } from './yaml-block';
import { parseYaml } from './yaml-parse';
import { isPlainString, YAML_UNPRINTABLE, yamlNumber } from './yaml-plain';

const LONGEST_KEY = 1024;

function write(outline: Outline): void {
  const events = parseYaml(outline.text);
  if (!Array.isArray(events)) return outline.fail(events.offset, events.cause);
  const { EVENT_ID, COLLECTION_STYLE } = jsYaml();
  const inFlow: boolean[] = [];
  let next = 0;
  let previousEnd = 0;
  const slotsBefore = (offset: number): Slot[] => {
    const first = next;
    while (next < outline.slots.length && outline.slots[next]!.at < offset) next++;
    return outline.slots.slice(first, next);
  };
  const isAhead = (offset: number): boolean => next < outline.slots.length && outline.slots[next]!.at < offset;

  for (const event of events) {
    if (event.type === EVENT_ID.POP) inFlow.pop();
    else if (event.type === EVENT_ID.DOCUMENT) inFlow.push(false);
    else if (event.type === EVENT_ID.SEQUENCE || event.type === EVENT_ID.MAPPING)
      inFlow.push(event.style === COLLECTION_STYLE.FLOW);
    for (const [start, end] of propertiesOf(event)) {
      spellInComment(outline, slotsBefore(start));
      spellEach(outline, slotsBefore(end), (text, slot) => {
        if (!/^[\w-]+$/.test(text)) outline.refuse(slot, 'an anchor, alias or tag holds only letters, digits, - and _');
        return text;
      });
    }
    if (event.type !== EVENT_ID.SCALAR || event.valueStart < 0) continue;
    if (isAhead(event.valueEnd)) {
      const inComments = slotsBefore(event.valueStart);
      spellInComment(outline, inComments);
      const slots = slotsBefore(event.valueEnd);
      const token = { start: event.valueStart, end: event.valueEnd, slots };
      if (slots.length) writeScalar(outline, token, event, inFlow.at(-1)!, previousEnd);
    }
    previousEnd = event.valueEnd;
  }
  spellInComment(outline, slotsBefore(Infinity));
  // A short word in place of a mark cannot change how the rest is parsed.
  outline.checked = outline.slots.every(
    ({ text, value }) => value.kind === 'scalar' && text === value.text && /^\w[\w./-]{0,200}$/.test(text),
  );
}

const NO_PROPERTIES: [number, number][] = [];

function propertiesOf(event: Event): [number, number][] {
  if (!('anchorStart' in event) || (event.anchorStart < 0 && !('tagStart' in event && event.tagStart >= 0)))
    return NO_PROPERTIES;
  const ranges: [number, number][] = [[event.anchorStart, event.anchorEnd]];
  if ('tagStart' in event) ranges.push([event.tagStart, event.tagEnd]);
  return ranges.filter(([start]) => start >= 0).sort(([a], [b]) => a - b);
}

function writeScalar(outline: Outline, token: Token, event: ScalarEvent, inFlow: boolean, previousEnd: number): void {
  const { SCALAR_STYLE, getScalarValue } = jsYaml();
  const content = getScalarValue(outline.text, event);
  const escape = (text: string): string => escapeDoubleQuoted(text, outline.asciiOnly);
  if (event.style === SCALAR_STYLE.LITERAL_BLOCK || event.style === SCALAR_STYLE.FOLDED_BLOCK) {
    return writeBlockScalar(outline, token, event, content, previousEnd);
  }
  const plain = event.style === SCALAR_STYLE.PLAIN;
  if (plain && writeStructure(outline, token, inFlow)) return;

  const texts = token.slots.map((slot) => outline.textOf(slot));
  // Where a scalar runs over several lines, white space beside a line break is dropped.
  const folds = token.end - token.start > 1 && /[\r\n]/.test(outline.text.slice(token.start, token.end));
  const survives = !folds || texts.every((text) => /^\S(?:.*\S)?$/s.test(text) && !/^(?:---|\.\.\.|[#%])/.test(text));
  const readable = !outline.asciiOnly || texts.every((text) => !/[^\0-~]/.test(text));
  const whole = fillIn(outline, token.slots, content);
  if (whole.length > LONGEST_KEY - 2 && /^["']?[ \t]*:/.test(outline.text.slice(token.end, token.end + 80))) {
    return outline.refuse(token.slots[0]!, `a key holds at most ${LONGEST_KEY} characters`);
  }

  if (plain) {
    if (writeBare(outline, token, whole, yamlNumber)) return;
    if (survives && readable && isPlainString(whole, inFlow)) return spellEach(outline, token.slots);
    return requote(outline, token, content, '"', escape);
  }
  if (survives && event.style === SCALAR_STYLE.DOUBLE_QUOTED) return spellEach(outline, token.slots, escape);
  if (survives && readable && texts.every((text) => !text.includes('\n') && !YAML_UNPRINTABLE.test(text))) {
    return spellEach(outline, token.slots, (text) => text.replaceAll("'", "''"));
  }
  requote(outline, tokenAt(outline, token.start - 1, token.end + 1), content, '"', escape);
}

/** A list, a group, or the result of `json` or `yaml`, where it is the whole of a plain scalar. */
function writeStructure(outline: Outline, token: Token, inFlow: boolean): boolean {
  const value = soleValue(token);
  if (!value || (value.kind === 'scalar' && !value.serializes)) return false;
  const slot = token.slots[0]!;
  if (value.kind !== 'scalar') {
    slot.text = toFlowYaml(value, outline.asciiOnly);
    return true;
  }
  const { as, data } = value.serializes!;
  const before = outline.text.slice(outline.text.lastIndexOf('\n', slot.at) + 1, slot.at);
  if (as === 'yaml' && !inFlow && /^[ -]*$/.test(before)) {
    const lineEnd = outline.text.includes('\r\n') ? '\r\n' : '\n';
    slot.text = value.text.replaceAll('\n', lineEnd + ' '.repeat(before.length));
  } else {
    slot.text =
      as === 'json' && !/\de/i.test(value.text) && !outline.asciiOnly
        ? value.text
        : toFlowYaml(data, outline.asciiOnly);
  }
  return true;
}

function check(output: string): Flaw | undefined {
  const events = parseYaml(output);
  return Array.isArray(events) ? undefined : events;
}

export const yaml: Format = { label: 'YAML', indents: true, write, check };
