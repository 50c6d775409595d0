import { bareSpelling } from './bare';
import {
  eachToken,
  followsBackslash,
  refuseBackslash,
  spellEach,
  spellInComment,
  tokenAt,
  unicodeEscape,
  type Format,
  type Outline,
  type Token,
} from './format';
import { escapeJson } from './quoting';
import { toJson } from './serialize';
import { COMMENT, markup, TAG_BODY } from './xml';

const TOKEN = new RegExp(`${COMMENT}|<(script|style)\\b[^]*?(?:</\\1|$)|<(?![\\s<=\\d])${TAG_BODY}>?|<?[^<]*`, 'gi');
const OPENING = new RegExp(`^<(script|style)\\b${TAG_BODY}>`, 'i');
const SCRIPT_TOKEN = /(["'])(?:(?!\1)[^\\\n]|\\[^])*\1?|`(?:[^`\\]|\\[^])*`?|\/\/.*|\/\*[^]*?(?:\*\/|$)|[^"'`/]+/g;

function write(outline: Outline): void {
  const inScript = new Set<unknown>();
  const elements: [Token, string][] = [];
  eachToken(outline, TOKEN, (token, text) => {
    const opening = OPENING.exec(text);
    if (!opening) return void elements.push([token, text]);
    // Entities mean nothing inside these two elements.
    const body = tokenAt(outline, token.start + opening[0].length, token.end);
    elements.push([tokenAt(outline, token.start, body.start), opening[0]]);
    for (const slot of body.slots) inScript.add(slot);
    if (opening[1]!.toLowerCase() === 'script') return writeScript(outline, body);
    spellEach(outline, body.slots, (value, slot) => {
      if (/[<{};"'\\\r\n]|\/\*|\*\//.test(value)) outline.refuse(slot, 'it would change the style sheet around it');
      return value;
    });
  });
  const spell = markup({ ...outline, slots: outline.slots.filter((slot) => !inScript.has(slot)) });
  for (const [token, text] of elements) {
    if (text.startsWith('<!--')) spell.comment(token, text);
    else if (/^<[^\s<=\d]/.test(text)) spell.tag(token, text);
    else spell.text(token);
  }
}

/** JavaScript or JSON. What could end the element, or any kind of string, is written as an escape. */
function writeScript(outline: Outline, body: Token): void {
  const harden = (json: string): string => json.replace(/[<'`]|\$(?=\{|$)/g, unicodeEscape);
  for (const match of outline.text.slice(body.start, body.end).matchAll(SCRIPT_TOKEN)) {
    const { slots } = tokenAt(outline, body.start + match.index, body.start + match.index + match[0].length);
    if (match[0].startsWith('/')) {
      spellInComment(outline, slots);
      for (const slot of slots) slot.text = slot.text.replace(/[<*]|^\//g, unicodeEscape);
    } else if (/^["'`]/.test(match[0])) {
      spellEach(outline, slots, (value, slot) =>
        followsBackslash(outline.text, slot.at)
          ? refuseBackslash(outline, slot)
          : harden(escapeJson(value, outline.asciiOnly)),
      );
    } else {
      for (const slot of slots) {
        const { value } = slot;
        const bare = value.kind === 'scalar' ? bareSpelling(value.text, value.typing) : undefined;
        slot.text =
          bare ?? harden(toJson((value.kind === 'scalar' && value.serializes?.data) || value, outline.asciiOnly));
      }
    }
  }
}

export const html: Format = { label: 'HTML', write };
