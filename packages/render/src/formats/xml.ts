import type { XmlError } from '@rgrove/parse-xml';
import { xmlParser } from '../libraries';
import {
  eachToken,
  fillIn,
  requote,
  spellEach,
  tokenAt,
  type Flaw,
  type Format,
  type Outline,
  type Slot,
  type Token,
} from './format';

export const COMMENT = '<!--[^]*?(?:-->|$)';
export const TAG_BODY = `[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*`;
const TOKEN = new RegExp(`${COMMENT}|<!\\[CDATA\\[[^]*?(?:\\]\\]>|$)|<\\?[^]*?(?:\\?>|$)|<${TAG_BODY}>?|[^<]+`, 'g');
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const reference = (c: string): string => ENTITIES[c] ?? `&#${c.codePointAt(0)};`;

/** Spells the values of an XML or HTML outline. Each method takes the token of one context. */
export interface Markup {
  text(token: Token): void;
  comment(token: Token, text: string): void;
  cdata(token: Token): void;
  tag(token: Token, text: string): void;
}

export function markup(outline: Outline): Markup {
  const declared = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf-?(?:8|16))/i.test(outline.text.slice(0, 200));
  const narrow = (text: string, spell: (c: string) => string = reference): string =>
    outline.asciiOnly || declared ? text.replace(/[^\0-~]/gu, spell) : text;
  const inText = (text: string): string => narrow(text.replace(/[&<>\r]/g, reference));
  const inQuotes = (text: string, quote: string): string =>
    inText(text).replace(quote === '"' ? /["\t\n]/g : /['\t\n]/g, reference);

  for (const slot of outline.slots) {
    if (FORBIDDEN.test(outline.textOf(slot))) outline.refuse(slot, 'it holds a control character');
  }

  function inCdata(value: string, slot: Slot): string {
    const [before, after] = [outline.text[slot.at - 1], outline.text[slot.at + 1]];
    const split = ']]><![CDATA[';
    const outside = (c: string): string => `]]>${reference(c)}<![CDATA[`;
    const safe = narrow(value.replaceAll(']]>', `]]${split}>`).replaceAll('\r', outside('\r')), outside);
    // Brackets that meet across the edge of a value must not end the section either.
    const lead =
      (before === ']' || before === outline.mark) &&
      /^\]?>|^\]?$/.test(value) &&
      outline.text[slot.at + 1] !== outline.mark;
    const trail =
      value.endsWith(']') && (after === '>' || after === outline.mark || outline.text.startsWith(']>', slot.at + 1));
    return (lead ? split : '') + safe + (trail ? split : '');
  }

  return {
    text: (token) =>
      spellEach(outline, token.slots, (value, { at }) => {
        // `]]>` is not allowed in text, even where the value gives only its start.
        const closes = outline.text[at + 1] === '>' || outline.text.startsWith(']>', at + 1);
        return closes ? inText(value).replace(/\]$/, reference) : inText(value);
      }),
    cdata: (token) => spellEach(outline, token.slots, inCdata),
    comment(token, text) {
      spellEach(outline, token.slots);
      const content = fillIn(outline, token.slots, text).slice(4, -3);
      if (
        token.slots.some((slot) => slot.text.includes('\r')) ||
        (/--|-$|^-?>/.test(content) && !text.slice(4, -3).includes('--'))
      ) {
        const culprit = token.slots.find((slot) => /[->\r]/.test(slot.text)) ?? token.slots[0]!;
        outline.refuse(culprit, 'a comment cannot hold -- or a carriage return, or end in -');
      }
    },
    tag(token, text) {
      for (const match of text.matchAll(/"[^"]*"|'[^']*'|(?<==\s*)(?:[^\s"'>/?]|[/?](?!>))+|[^\s"'=]+/g)) {
        const [part] = match;
        const inner = tokenAt(outline, token.start + match.index, token.start + match.index + part.length);
        if (!inner.slots.length) continue;
        if (/^["']/.test(part)) {
          spellEach(outline, inner.slots, (value) => inQuotes(value, part[0]!));
        } else if (/=\s*$/.test(text.slice(Math.max(0, match.index - 20), match.index))) {
          requote(outline, inner, part, '"', String);
          spellEach(outline, inner.slots, (value) => inQuotes(value, '"'));
        } else {
          spellEach(outline, inner.slots, (value, slot) => {
            if (!/^[\w:.\u00c0-\ud7ff-]+$/.test(value))
              outline.refuse(slot, 'it is not a name for an element or attribute');
            return value;
          });
        }
      }
    },
  };
}

function write(outline: Outline): void {
  const spell = markup(outline);
  eachToken(outline, TOKEN, (token, text) => {
    if (text.startsWith('<!--')) spell.comment(token, text);
    else if (text.startsWith('<![CDATA[')) spell.cdata(token);
    else if (text.startsWith('<')) spell.tag(token, text);
    else spell.text(token);
  });
}

function check(output: string): Flaw | undefined {
  try {
    xmlParser().parseXml(output, { ignoreUndefinedEntities: true });
    return undefined;
  } catch (cause) {
    const { pos, message } = cause as Partial<XmlError>;
    if (pos === undefined) return { offset: 0, cause: 'it nests too deeply' };
    const reason = message!.replace(/ \(line \d+.*|: .*| for element .*/s, '').replace(/^./, (c) => c.toLowerCase());
    // The parser counts code points.
    return { offset: [...output.slice(0, pos * 2)].slice(0, pos).join('').length, cause: reason };
  }
}

export const xml: Format = { label: 'XML', write, check };
