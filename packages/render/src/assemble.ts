import { report, type Draft, type Part } from './draft';
import { canEncode, type Encoding } from './encoding';
import type { Format, Outline, Slot } from './formats/format';
import { LIMITS, TARGET_TOO_BIG } from './limits';
import { oddityNear } from './oddities';
import { error } from './problem';
import { partitionPoint, type Source } from './source';
import type { Data } from './value';

/** A stretch of the output, and the stretch of a template (`from`, `to`) that made it. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly source: Source;
  readonly from: number;
  readonly to: number;
  /** The value written here; none for the template's own text. */
  readonly value: Data | undefined;
  readonly secret: boolean;
  /** Made in a loop or a partial. */
  readonly repeated: boolean;
}

export interface Assembled {
  readonly text: string;
  spans(): Span[];
}

/** The author's own text, spelled anew because its quotes had to change. */
interface Rewrite {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export const NOTHING: Assembled = { text: '', spans: () => [] };

/** Has the format spell each value, and joins the result. */
export function assemble(draft: Draft, format: Format, encoding: Encoding | undefined): Assembled {
  const parts = format.indents ? draft.parts.flatMap(splitIndent) : draft.parts;
  if (isTooLong(draft, parts, (part) => (part.escaped && part.value?.kind === 'scalar' ? part.value : part).text))
    return NOTHING;
  const rewrites: Rewrite[] = [];
  const known = draft.problems.length;
  const outline = outlineOf(draft, parts, format, rewrites, encoding);
  if (outline.slots.length) format.write(outline);
  for (const part of parts) {
    if (!part.value) {
      if (!part.repeated || canEncode(part.text, encoding)) continue;
      const message = `This text has a character that ${encoding!.name}, the encoding of the template that includes it, lacks`;
      report(
        draft,
        part.source,
        part.from,
        error('unwritable-value', message, { hint: 'Save that template as UTF-8.' }),
      );
      continue;
    }
    if (part.value.kind === 'scalar' && !part.value.text.isWellFormed())
      outline.refuse(part as Slot, 'it is not valid Unicode');
    if (!canEncode(part.text, encoding)) {
      outline.refuse(part as Slot, `${encoding!.name} lacks one of its characters`, 'Save the template as UTF-8.');
    }
  }
  if (draft.problems.length > known || isTooLong(draft, parts, (part) => part.text)) return NOTHING;

  const final = rewrites.length ? applyRewrites(parts, rewrites) : parts;
  const assembled = { text: final.map((part) => part.text).join(''), spans: () => spansOf(final) };
  const flaw = outline.checked ? undefined : format.check?.(assembled.text);
  if (flaw) {
    const spans = assembled.spans();
    const span = spans[Math.max(0, partitionPoint(spans, ({ start }) => start <= flaw.offset) - 1)];
    if (span) reportSyntax(draft, format, span, flaw.offset - span.start, flaw.cause);
  }
  return assembled;
}

function isTooLong(draft: Draft, parts: readonly Part[], textOf: (part: Part) => string): boolean {
  let length = 0;
  const past = parts.find((part) => (length += textOf(part).length) > LIMITS.targetBytes);
  if (past) report(draft, past.source, past.from, error('limit', TARGET_TOO_BIG));
  return past !== undefined;
}

/** Where indentation is syntax, the format has to see it as the author's text and not as part of the value. */
function splitIndent(part: Part): Part | Part[] {
  const indents = part.escaped && part.value?.kind === 'scalar' && part.value.indents;
  if (!indents) return part;
  const padding = { ...part, to: part.from, text: ' '.repeat(indents.by), value: undefined, escaped: false };
  return [padding, { ...part, value: { ...indents.value, indents } }];
}

function outlineOf(
  draft: Draft,
  parts: readonly Part[],
  format: Format,
  rewrites: Rewrite[],
  encoding: Encoding | undefined,
): Outline {
  const slots = parts.filter((part): part is Slot => part.escaped);
  const mark = slots.length ? unusedCharacter(parts) : '';
  let length = 0;
  const pieces = parts.map((part) => {
    const piece = part.escaped ? mark : part.text;
    part.at = length;
    length += piece.length;
    return piece;
  });
  const text = pieces.join('');
  const outline: Outline = {
    text,
    mark,
    slots,
    checked: false,
    asciiOnly: encoding?.name === 'Windows-1252',
    textOf(slot) {
      if (slot.value.kind === 'scalar') return slot.value.text;
      const kind = slot.value.kind === 'items' ? 'list' : 'group';
      const { name } = slot.value;
      outline.refuse(slot, `it is a ${kind}`, `Use {{join ${name} ","}}, {{json ${name}}} or {{#each ${name}}}.`);
      return '';
    },
    refuse(slot, reason, hint = 'Change the value, or write {{{NAME}}} to insert it with no escaping.') {
      const { name } = slot.value;
      const message = `${name || 'This value'} cannot be written here in ${format.label}: ${reason}`;
      report(
        draft,
        slot.source,
        slot.from,
        error('unwritable-value', message, { hint: hint.replaceAll('NAME', () => name), variable: name }),
      );
    },
    rewrite(start, end, replacement) {
      if (text.slice(start, end) !== replacement) rewrites.push({ start, end, text: replacement });
    },
    fail(offset, cause) {
      const part = parts[Math.max(0, partitionPoint(parts, ({ at }) => at <= offset) - 1)]!;
      reportSyntax(draft, format, part, offset - part.at, cause);
    },
  };
  return outline;
}

function unusedCharacter(parts: readonly Part[]): string {
  if (!parts.some((part) => part.text.includes('¤'))) return '¤';
  const used = new Set(parts.flatMap((part) => part.text.match(/[\u3400-\ud7ff\ue000-\uf8ff]/g) ?? []));
  let code = 0xf8ff;
  while (used.has(String.fromCharCode(code)) || (code >= 0xd800 && code < 0xe000)) code--;
  return String.fromCharCode(code);
}

function reportSyntax(draft: Draft, format: Format, origin: Part | Span, within: number, cause: string): void {
  const offset = origin.value ? origin.from : Math.min(origin.from + within, origin.to);
  const remedy = oddityNear(origin.source.text, offset) ?? 'Fix the template.';
  const hint = `${remedy} If the file is not meant to be ${format.label}, give it \`format: text\` in files.yaml.`;
  report(
    draft,
    origin.source,
    offset,
    error('invalid-output', `The output would not be valid ${format.label}: ${cause}`, { hint }),
  );
}

/** Rewrites come in order, and never cover a slot. */
function applyRewrites(parts: readonly Part[], rewrites: readonly Rewrite[]): Part[] {
  const result: Part[] = [];
  let next = 0;
  let done = 0;
  const slice = (part: Part, start: number, end: number, text: string): void => {
    const exact = part.text.length === part.to - part.from && !part.value;
    const [from, to] = exact ? [part.from + start - part.at, part.from + end - part.at] : [part.from, part.to];
    if (text || end > start) result.push({ ...part, from, to, text });
  };
  for (const part of parts) {
    const end = part.at + (part.escaped ? 1 : part.text.length);
    if (done > part.at && part.value?.secret) result.push({ ...result.pop()!, value: part.value });
    for (; next < rewrites.length && rewrites[next]!.start < end; next++) {
      const rewrite = rewrites[next]!;
      if (part.escaped) {
        result.push({ ...part, to: part.from, value: undefined, text: rewrite.text });
        continue;
      }
      slice(part, done, rewrite.start, part.text.slice(done - part.at, rewrite.start - part.at));
      slice(part, rewrite.start, Math.min(rewrite.end, end), rewrite.text);
      done = rewrite.end;
    }
    if (part.escaped) result.push(part);
    else if (done < end) slice(part, done, end, part.text.slice(done - part.at));
    done = Math.max(done, end);
  }
  const last = parts.at(-1)!;
  for (const { text } of rewrites.slice(next)) result.push({ ...last, from: last.to, value: undefined, text });
  return result;
}

function spansOf(parts: readonly Part[]): Span[] {
  let end = 0;
  return parts.map(({ source, from, to, value, repeated, text }) => {
    const start = end;
    end += text.length;
    return { start, end, source, from, to, value, secret: value?.secret ?? false, repeated };
  });
}
