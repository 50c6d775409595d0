import { escapeJson, unicodeEscape } from '@overmodel/text';
import { bareSpelling, remarkIfRetyped, structureOf } from '../outline/bare';
import {
  contextAt,
  eachContext,
  slotsIn,
  spellEach,
  spellInComment,
  spellInEscapedString,
  type Context,
  type Format,
  type Outline,
} from '../outline/outline';
import type { Slot } from '../outline/segment';
import { toJson } from './json';
import { COMMENT, markup, TAG_BODY, xmlFormat } from './xml';

const CONTEXTS = new RegExp(`${COMMENT}|<(script|style)\\b[^]*?(?:</\\1|$)|<(?![\\s<=\\d])${TAG_BODY}>?|<?[^<]*`, 'gi');
const OPENING = new RegExp(`^<(script|style)\\b${TAG_BODY}>`, 'i');
const SCRIPT_CONTEXTS = /(["'])(?:(?!\1)[^\\\n]|\\[^])*\1?|`(?:[^`\\]|\\[^])*`?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[^"'`/]+/g;

function write(outline: Outline): void {
  const inScript = new Set<Slot>();
  const elements: [Context, string][] = [];
  eachContext(outline, CONTEXTS, (context, text) => {
    const [opening, element = ''] = OPENING.exec(text) ?? [];
    if (!opening) return void elements.push([context, text]);
    const tag = contextAt(outline, context.start, context.start + opening.length);
    if (tag) elements.push([tag, opening]);
    // Entities mean nothing inside these two elements.
    const body = contextAt(outline, context.start + opening.length, context.end);
    if (!body) return;
    for (const slot of body.slots) inScript.add(slot);
    if (element.toLowerCase() === 'script') return writeScript(outline, body);
    spellEach(outline, body.slots, (value, slot) => {
      if (/[<{};"'\\\r\n]|\/\*|\*\//.test(value)) outline.refuse(slot, 'it would change the style sheet around it');
      return value;
    });
  });
  const spell = markup({ ...outline, slots: outline.slots.filter((slot) => !inScript.has(slot)) });
  for (const [context, text] of elements) {
    if (text.startsWith('<!--')) spell.comment(context, text);
    else if (/^<[^\s<=\d]/.test(text)) spell.tag(context, text);
    else spell.text(context);
  }
}

/** JavaScript or JSON. What could end the element, or any kind of string, is written as an escape. */
function writeScript(outline: Outline, body: Context): void {
  const harden = (json: string): string => json.replace(/[<'`]|\$(?=\{|$)/g, unicodeEscape);
  for (const match of outline.text.slice(body.start, body.end).matchAll(SCRIPT_CONTEXTS)) {
    const slots = slotsIn(outline, body.start + match.index, body.start + match.index + match[0].length);
    if (match[0].startsWith('/')) {
      spellInComment(outline, slots);
      for (const slot of slots) slot.text = slot.text.replace(/[<*]|^\//g, unicodeEscape);
    } else if (/^["'`]/.test(match[0])) {
      spellInEscapedString(outline, slots, (value) => harden(escapeJson(value, outline.asciiOnly)));
    } else {
      for (const slot of slots) {
        const { value } = slot;
        const bare = value.kind === 'scalar' ? bareSpelling(value.text, value.typing) : undefined;
        if (bare) remarkIfRetyped(outline, slot);
        slot.text = bare ?? harden(toJson(structureOf(value) ?? value, outline.asciiOnly));
      }
    }
  }
}

export const htmlFormat: Format = {
  label: 'HTML',
  foldsLineEnds: true,
  comment: '<!-- -->',
  claims: (path) => /\.html?$/i.test(path),
  write,
  samples: xmlFormat.samples,
  isFragment: xmlFormat.isFragment,
  escapedForms: xmlFormat.escapedForms,
};
