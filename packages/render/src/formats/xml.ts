import { xmlEditor, xmlEscape, xmlFlaw } from '@overmodel/text';
import {
  contextAt,
  eachContext,
  fillIn,
  requote,
  spellEach,
  type Context,
  type Format,
  type Outline,
} from '../outline/outline';
import type { Slot } from '../outline/segment';
import { leaveAlone } from '../outline/sparing';

export const COMMENT = '<!--[^]*?(?:-->|$)';
export const TAG_BODY = `[^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*)*`;
const CONTEXTS = new RegExp(`${COMMENT}|<!\\[CDATA\\[[^]*?(?:\\]\\]>|$)|<\\?[^]*?(?:\\?>|$)|<${TAG_BODY}>?|[^<]+`, 'g');
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;

/** Spells the values of an XML or HTML outline. There is a method for each kind of context. */
interface Markup {
  text(context: Context): void;
  comment(context: Context, text: string): void;
  cdata(context: Context): void;
  tag(context: Context, text: string): void;
}

export function markup(outline: Outline): Markup {
  const declared = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf-?(?:8|16))/i.test(outline.text.slice(0, 200));
  const narrow = (text: string, spell: (c: string) => string = xmlEscape): string =>
    outline.asciiOnly || declared ? text.replace(/[^\0-~]/gu, spell) : text;
  const isSafe = (text: string, special: RegExp): boolean =>
    outline.sparing && !/[&<\r]|\]>/.test(text) && text.search(special) < 0;
  const inText = (text: string): string => narrow(isSafe(text, /^>/) ? text : text.replace(/[&<>\r]/g, xmlEscape));
  function inQuotes(text: string, quote: string): string {
    const special = quote === '"' ? /["\t\n]/g : /['\t\n]/g;
    return isSafe(text, special) ? narrow(text) : inText(text).replace(special, xmlEscape);
  }

  for (const slot of outline.slots) {
    if (FORBIDDEN.test(outline.textOf(slot))) outline.refuse(slot, 'it holds a control character');
  }

  function inCdata(value: string, slot: Slot): string {
    const [before, after] = [outline.text[slot.at - 1], outline.text[slot.at + 1]];
    const split = ']]><![CDATA[';
    const outside = (c: string): string => `]]>${xmlEscape(c)}<![CDATA[`;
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
    text: (context) =>
      spellEach(outline, context.slots, (value, { at }) => {
        // `]]>` is not allowed in text, even where the value gives only its start.
        const closes = outline.text[at + 1] === '>' || outline.text.startsWith(']>', at + 1);
        return closes ? inText(value).replace(/\]$/, xmlEscape) : inText(value);
      }),
    cdata: (context) => spellEach(outline, context.slots, inCdata),
    comment(context, text) {
      spellEach(outline, context.slots);
      const content = fillIn(outline, context.slots, text).slice(4, -3);
      if (
        context.slots.some((slot) => slot.text.includes('\r')) ||
        (/--|-$|^-?>/.test(content) && !text.slice(4, -3).includes('--'))
      ) {
        const culprit = context.slots.find((slot) => /[->\r]/.test(slot.text)) ?? context.slots[0];
        outline.refuse(culprit, 'a comment cannot hold -- or a carriage return, or end in -');
      }
    },
    tag(context, text) {
      for (const match of text.matchAll(/"[^"]*"|'[^']*'|(?<==\s*)(?:[^\s"'>/?]|[/?](?!>))+|[^\s"'=]+/g)) {
        const [part] = match;
        const inner = contextAt(outline, context.start + match.index, context.start + match.index + part.length);
        if (!inner) continue;
        if (/^["']/.test(part)) {
          spellEach(outline, inner.slots, (value) => inQuotes(value, part.charAt(0)));
        } else if (outline.sparing && inner.slots.every((slot) => /^(?:[^=]*=\s*)?["']/.test(outline.textOf(slot)))) {
          leaveAlone(outline, inner.slots);
        } else if (/=\s*$/.test(text.slice(Math.max(0, match.index - 20), match.index))) {
          requote(outline, inner, part, '"', String);
          spellEach(outline, inner.slots, (value) => inQuotes(value, '"'));
        } else {
          spellEach(outline, inner.slots, (value, slot) => {
            if (!outline.sparing && !/^[\w:.\u00c0-\ud7ff-]+$/.test(value))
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
  eachContext(outline, CONTEXTS, (context, text) => {
    if (text.startsWith('<!--')) spell.comment(context, text);
    else if (text.startsWith('<![CDATA[')) spell.cdata(context);
    else if (text.startsWith('<')) spell.tag(context, text);
    else spell.text(context);
  });
}

/** .NET's `web.config` is XML and Erlang's `sys.config` is not, so there the text decides. */
function claims(path: string, template: string): boolean {
  return (
    /\.(?:xml|xsd|xslt?|xhtml|svg|plist|(?:cs|vb|fs)proj)$/i.test(path) ||
    (/\.config$/i.test(path) && /^\s*<(?!<)/.test(template))
  );
}

export const xmlFormat: Format = {
  label: 'XML',
  foldsLineEnds: true,
  layout: 'xml',
  comment: '<!-- -->',
  claims,
  write,
  recognises: (template) => template.startsWith('<?xml'),
  isFragment: (text) => /^\s*</.test(text),
  check: xmlFlaw,
  editor: xmlEditor,
  samples: ['<a>{{v}}</a>', '<a b="{{v}}"/>'],
  escapedForms: (text) => [
    text.replace(/[&<>]/g, xmlEscape),
    text.replace(/[&<>"]/g, xmlEscape),
    text.replaceAll("'", '&apos;'),
  ],
};
