import {
  error,
  notice,
  partitionPoint,
  pasteDamageNear,
  placeOf,
  validOne,
  type Encoding,
  type Source,
  type Span,
  type Splice,
} from '@overmodel/text';
import { report, type Draft } from '../draft/draft';
import { formatOf, FORMATS } from '../formats/table';
import type { Format, Outline } from '../outline/outline';
import type { DraftSegment, Segment, Slot } from '../outline/segment';
import { meantText } from '../outline/sparing';

const MOST_NOTICES = 200;

/** What a draft is assembled for. */
export interface Assembly {
  readonly draft: Draft;
  readonly format: Format;
  readonly encoding: Encoding | undefined;
  readonly sparing: boolean;
  /** The template itself, as against its partials. */
  readonly root: Source;
  /** The author's own text, spelled anew where its quotes had to change. The spans are of the outline. */
  readonly rewrites: Splice[];
}

/** Gives each segment its offset in the outline. */
export function makeOutline(assembly: Assembly, segments: readonly DraftSegment[]): Outline {
  const { draft, encoding, rewrites, format, sparing, root } = assembly;
  const slots = segments.filter((segment): segment is Slot => segment.escaped);
  const mark = slots.length ? unusedCharacter(segments) : '';
  let length = 0;
  const texts = segments.map((segment) => {
    const own = segment.escaped ? mark : segment.text;
    segment.at = length;
    length += own.length;
    return own;
  });
  const text = withLineFeeds(format, texts.join(''));
  return {
    text,
    mark,
    slots,
    checked: false,
    asciiOnly: encoding?.name === 'Windows-1252',
    sparing,
    formatFor(name) {
      const found = formatOf(name, '');
      return found === 'text' ? undefined : FORMATS[found];
    },
    partialAround: (slot) => (slot.source === root ? undefined : partialAround(segments, slot, root)),
    textOf(slot) {
      const { value } = slot;
      if (value.kind === 'scalar') return sparing && value.replaced ? meantText(value, format) : value.text;
      if (value.kind === 'null')
        refuseValue(assembly, slot, 'it is null', 'Give it a value, or write {{default NAME "…"}}.');
      else
        refuseValue(
          assembly,
          slot,
          `it is a ${value.kind === 'items' ? 'list' : 'group'}`,
          'Use {{join NAME ","}}, {{json NAME}} or {{#each NAME}}.',
        );
      return '';
    },
    refuse: (slot, reason, hint) => refuseValue(assembly, slot, reason, hint),
    remark({ source, from, value }, code, message, hint) {
      if (draft.notices.length < MOST_NOTICES)
        draft.notices.push(notice(code, message, { ...placeOf(source, from), hint, variable: value.name }));
    },
    rewrite(start, end, replacement) {
      if (text.slice(start, end) !== replacement) rewrites.push({ start, end, text: replacement });
    },
    fail(offset, cause) {
      const segment = segments[Math.max(0, partitionPoint(segments, ({ at }) => at <= offset) - 1)];
      if (segment) reportSyntax(assembly, segment, offset - segment.at, cause);
    },
  };
}

/** From the first segment of the slot's partial to its last, over any partials that it includes. */
function partialAround(segments: readonly DraftSegment[], slot: Slot, root: Source): Span {
  const own = partitionPoint(segments, ({ at }) => at <= slot.at) - 1;
  const farthest = (step: number): DraftSegment => {
    let found: DraftSegment = slot;
    for (let index = own, next; (next = segments[index]) && next.source !== root; index += step)
      if (next.source === slot.source) found = next;
    return found;
  };
  const last = farthest(1);
  return { start: farthest(-1).at, end: last.at + (last.escaped ? 1 : last.text.length) };
}

/** A scanner sees each line end of its reader as one with a line feed. The text keeps its length. */
const withLineFeeds = ({ needsLineFeed }: Format, text: string): string =>
  needsLineFeed || !text.includes('\r') ? text : text.replace(/\r(?!\n)/g, '\n');

function unusedCharacter(segments: readonly DraftSegment[]): string {
  if (!segments.some(({ text }) => text.includes('¤'))) return '¤';
  const used = new Set(segments.flatMap(({ text }) => text.match(/[\u3400-\ud7ff\ue000-\uf8ff]/g) ?? []));
  let code = 0xf8ff;
  while (used.has(String.fromCharCode(code)) || (code >= 0xd800 && code < 0xe000)) code--;
  return String.fromCharCode(code);
}

/** `NAME` in the hint stands for the variable. */
export function refuseValue(
  { draft, format }: Assembly,
  { source, from, value }: DraftSegment,
  reason: string,
  hint = 'Change the value, or write {{{NAME}}} to insert it with no escaping.',
): void {
  const name = value?.name ?? '';
  const message = `${name || 'This value'} cannot be written here in ${format.label}: ${reason}`;
  report(
    draft,
    source,
    from,
    error('unwritable-value', message, { hint: hint.replaceAll('NAME', () => name), variable: name }),
  );
}

/** A syntax error that lies `within` characters into a segment. */
export function reportSyntax(
  { draft, format }: Assembly,
  segment: DraftSegment | Segment,
  within: number,
  cause: string,
): void {
  const { source, from, to, value } = segment;
  const offset = value ? from : Math.min(from + within, to);
  const remedy = pasteDamageNear(source.text, offset) ?? 'Fix the template.';
  const hint = `${remedy} If the file is not meant to be ${format.label}, give it \`format: text\` in files.yaml.`;
  report(
    draft,
    source,
    offset,
    error('invalid-output', `The output would not be ${validOne(format.label)}: ${cause}`, { hint }),
  );
}
