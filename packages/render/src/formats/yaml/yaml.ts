import {
  escapeDoubleQuoted,
  isNonEmpty,
  jsYaml,
  withoutBareBraces,
  yamlEditor,
  yamlEvents,
  type Flaw,
} from '@overmodel/text';
import type { Event, ScalarEvent } from 'js-yaml';
import { spellEach, spellInComment, type Format, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import type { Data } from '../../values/value';
import { writeScalar } from './scalar';

/** A collection that is being read. In a mapping, every other node is a key. */
interface Open {
  readonly inFlow: boolean;
  readonly isMapping: boolean;
  nodes: number;
  key?: ScalarEvent;
}

/** An output may be another tool's template, with values such as `{{ ips | join(',') }}`. */
function eventsOf(text: string): ReturnType<typeof yamlEvents> {
  const events = yamlEvents(text);
  const lenient = events.ok || !text.includes('{{') ? events : yamlEvents(withoutBareBraces(text));
  return lenient.ok ? lenient : events;
}

/** `adapt` changes each value that is no key, for a reader that does more than parse. */
export function writeYaml(outline: Outline, adapt?: (value: Data) => Data): void {
  const events = eventsOf(outline.text);
  if (!events.ok) return outline.fail(events.error.offset, events.error.cause);
  const { EVENT_ID } = jsYaml();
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
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    const isKey = countNode(parent, event);
    const opened = collectionOpenedBy(event);
    if (opened) open.push(opened);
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

/** Counts a node of a collection, and tells whether it is a key. */
function countNode(parent: Open | undefined, event: Event): boolean {
  if (!parent?.isMapping || parent.nodes++ % 2 !== 0) return false;
  parent.key = event.type === jsYaml().EVENT_ID.SCALAR ? event : undefined;
  return true;
}

function collectionOpenedBy(event: Event): Open | undefined {
  const { EVENT_ID, COLLECTION_STYLE } = jsYaml();
  if (event.type === EVENT_ID.DOCUMENT) return { inFlow: false, isMapping: false, nodes: 0 };
  if (event.type !== EVENT_ID.SEQUENCE && event.type !== EVENT_ID.MAPPING) return undefined;
  return { inFlow: event.style === COLLECTION_STYLE.FLOW, isMapping: event.type === EVENT_ID.MAPPING, nodes: 0 };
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

function check(output: string): Flaw | undefined {
  const events = eventsOf(output);
  return events.ok ? undefined : events.error;
}

export const yamlFormat: Format = {
  label: 'YAML',
  foldsLineEnds: true,
  layout: 'yaml',
  editor: yamlEditor,
  claims: (path) => /\.ya?ml$/i.test(path),
  write: (outline) => writeYaml(outline),
  check,
  indents: true,
  samples: ['k: {{v}}', 'k: "{{v}}"', "k: '{{v}}'"],
  escapedForms: (text) => [text.replaceAll("'", "''"), escapeDoubleQuoted(text)],
};
