import { isNonEmpty, jsYaml, yamlEditor, yamlEvents, type Flaw } from '@overmodel/text';
import type { Event, ScalarEvent } from 'js-yaml';
import { soleValue, writeBare } from '../../outline/bare';
import { escapeDoubleQuoted } from '../../outline/escapes';
import {
  fillIn,
  requote,
  spellEach,
  spellInComment,
  type Context,
  type Format,
  type Outline,
} from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import type { Data } from '../../values/value';
import { writeBlockScalar } from './block';
import { spellEmbedded } from './embedded';
import { isPlainScalar, isPlainString, YAML_UNPRINTABLE, yamlNumber } from './plain';
import { toFlowYaml } from './serialize';

const LONGEST_KEY = 1024;

/** A collection that is being read. In a mapping, every other node is a key. */
interface Open {
  readonly inFlow: boolean;
  readonly isMapping: boolean;
  nodes: number;
  key?: ScalarEvent;
}

/** `adapt` changes each value that is no key, for a reader that does more than parse. */
export function writeYaml(outline: Outline, adapt?: (value: Data) => Data): void {
  const events = yamlEvents(outline.text);
  if (!events.ok) return outline.fail(events.error.offset, events.error.cause);
  const { EVENT_ID, COLLECTION_STYLE } = jsYaml();
  const open: Open[] = [];
  const inQuotes = new Set<Slot>();
  let next = 0;
  let previousEnd = 0;
  const isAhead = (offset: number): boolean => (outline.slots[next]?.at ?? offset) < offset;
  const slotsBefore = (offset: number): Slot[] => {
    const first = next;
    while (isAhead(offset)) next++;
    return outline.slots.slice(first, next);
  };

  for (const event of events.value) {
    const parent = event.type === EVENT_ID.POP ? void open.pop() : open.at(-1);
    const isKey = parent !== undefined && parent.isMapping && parent.nodes++ % 2 === 0;
    if (isKey) parent.key = event.type === EVENT_ID.SCALAR ? event : undefined;
    if (event.type === EVENT_ID.DOCUMENT) open.push({ inFlow: false, isMapping: false, nodes: 0 });
    else if (event.type === EVENT_ID.SEQUENCE || event.type === EVENT_ID.MAPPING)
      open.push({
        inFlow: event.style === COLLECTION_STYLE.FLOW,
        isMapping: event.type === EVENT_ID.MAPPING,
        nodes: 0,
      });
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
      const span = { start: event.valueStart, end: event.valueEnd };
      if (isNonEmpty(slots))
        writeScalar(outline, { ...span, slots }, event, { parent, previousEnd, adapt: isKey ? undefined : adapt });
      if (!isKey && isQuotedOnOneLine(outline.text, event)) for (const slot of slots) inQuotes.add(slot);
    }
    previousEnd = event.valueEnd;
  }
  spellInComment(outline, slotsBefore(Infinity));
  outline.checked = outline.slots.every((slot) => isInert(slot, inQuotes.has(slot)));
}

function isQuotedOnOneLine(text: string, { style, valueStart, valueEnd }: ScalarEvent): boolean {
  const { SINGLE_QUOTED, DOUBLE_QUOTED } = jsYaml().SCALAR_STYLE;
  return (style === SINGLE_QUOTED || style === DOUBLE_QUOTED) && !/[\r\n]/.test(text.slice(valueStart, valueEnd));
}

/** Whether a value in the place of its mark cannot change how the rest is parsed: a short word, or between quotes any ASCII but quotes and backslashes. */
function isInert({ text, value }: Slot, inQuotes: boolean): boolean {
  return (
    value.kind === 'scalar' && text === value.text && (inQuotes ? /^[ !#-&(-[\]-~]+$/ : /^\w[\w./-]{0,200}$/).test(text)
  );
}

const NO_PROPERTIES: [number, number][] = [];

/** Where the anchor and the tag of a node stand, in order. */
function propertiesOf(event: Event): [number, number][] {
  const { EVENT_ID } = jsYaml();
  if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return NO_PROPERTIES;
  if (event.type === EVENT_ID.ALIAS) return [[event.anchorStart, event.anchorEnd]];
  if (event.anchorStart < 0 && event.tagStart < 0) return NO_PROPERTIES;
  const ranges: [number, number][] = [
    [event.anchorStart, event.anchorEnd],
    [event.tagStart, event.tagEnd],
  ];
  return ranges.filter(([start]) => start >= 0).sort(([a], [b]) => a - b);
}

interface ScalarPlace {
  readonly parent: Open | undefined;
  /** Where the scalar before this one ends. */
  readonly previousEnd: number;
  readonly adapt: ((value: Data) => Data) | undefined;
}

function writeScalar(
  outline: Outline,
  context: Context,
  event: ScalarEvent,
  { parent, previousEnd, adapt }: ScalarPlace,
): void {
  const { SCALAR_STYLE, getScalarValue } = jsYaml();
  const content = getScalarValue(outline.text, event);
  const escape = (text: string): string => escapeDoubleQuoted(text, outline.asciiOnly);
  const inFlow = parent?.inFlow ?? false;
  const isBlock = event.style === SCALAR_STYLE.LITERAL_BLOCK || event.style === SCALAR_STYLE.FOLDED_BLOCK;
  const block =
    isBlock && spellEmbedded(outline, context, parent?.key ? getScalarValue(outline.text, parent.key) : '', content);
  if (adapt) for (const slot of context.slots) slot.value = adapt(slot.value);
  if (block) return writeBlockScalar(outline, context, event, block, previousEnd);
  const plain = event.style === SCALAR_STYLE.PLAIN;
  if (plain && writeStructure(outline, context, inFlow)) return;

  const texts = context.slots.map((slot) => outline.textOf(slot));
  // Where a scalar runs over several lines, white space beside a line break is dropped.
  const folds = context.end - context.start > 1 && /[\r\n]/.test(outline.text.slice(context.start, context.end));
  const survives = !folds || texts.every((text) => /^\S(?:.*\S)?$/s.test(text) && !/^(?:---|\.\.\.|[#%])/.test(text));
  const readable = !outline.asciiOnly || texts.every((text) => !/[^\0-~]/.test(text));
  const whole = fillIn(outline, context.slots, content);
  if (whole.length > LONGEST_KEY - 2 && /^["']?[ \t]*:/.test(outline.text.slice(context.end, context.end + 80))) {
    return outline.refuse(context.slots[0], `a key holds at most ${LONGEST_KEY} characters`);
  }

  if (plain) {
    if (outline.sparing && survives && isPlainScalar(whole, inFlow)) return spellEach(outline, context.slots);
    if (writeBare(outline, context, whole, yamlNumber)) return;
    if (survives && readable && isPlainString(whole, inFlow, content.startsWith(':')))
      return spellEach(outline, context.slots);
    return requote(outline, context, content, '"', escape);
  }
  if (survives && event.style === SCALAR_STYLE.DOUBLE_QUOTED) return spellEach(outline, context.slots, escape);
  if (survives && readable && texts.every((text) => !text.includes('\n') && !YAML_UNPRINTABLE.test(text))) {
    return spellEach(outline, context.slots, (text) => text.replaceAll("'", "''"));
  }
  requote(outline, { ...context, start: context.start - 1, end: context.end + 1 }, content, '"', escape);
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
  } else {
    slot.text =
      as === 'json' && !/\de/i.test(value.text) && !outline.asciiOnly
        ? value.text
        : toFlowYaml(data, outline.asciiOnly);
  }
  return true;
}

function check(output: string): Flaw | undefined {
  const events = yamlEvents(output);
  return events.ok ? undefined : events.error;
}

export const yamlFormat: Format = {
  label: 'YAML',
  editor: yamlEditor,
  claims: (path) => /\.ya?ml$/i.test(path),
  write: (outline) => writeYaml(outline),
  check,
  indents: true,
  samples: ['k: {{v}}', 'k: "{{v}}"', "k: '{{v}}'"],
  escapedForms: (text) => [text.replaceAll("'", "''"), escapeDoubleQuoted(text)],
};
