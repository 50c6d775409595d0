import { jsonc } from '../libraries';
import { soleValue, writeBare } from './bare';
import {
  eachToken,
  fillIn,
  followsBackslash,
  refuseBackslash,
  requote,
  spellEach,
  spellInComment,
  type Flaw,
  type Format,
  type Outline,
  type Token,
} from './format';
import { escapeJson } from './quoting';
import { toJson } from './serialize';

const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|[^\s",:[\]{}/]+/g;
const COLON_NEXT = /\s*:/y;

function write(outline: Outline): void {
  eachToken(outline, TOKEN, (token, text) => {
    if (text.startsWith('"')) {
      spellEach(outline, token.slots, (value, slot) =>
        followsBackslash(outline.text, slot.at) ? refuseBackslash(outline, slot) : escapeJson(value, outline.asciiOnly),
      );
    } else if (text.startsWith('/')) {
      spellInComment(outline, token.slots);
      if (text[1] === '*')
        for (const slot of token.slots) slot.text = slot.text.replace(/\*(?=\/|$)|^(?=\/|$)/g, '$& ');
    } else {
      writeUnquoted(outline, token, text);
    }
  });
}

function writeUnquoted(outline: Outline, token: Token, text: string): void {
  COLON_NEXT.lastIndex = token.end;
  if (!COLON_NEXT.test(outline.text)) {
    const sole = soleValue(token);
    const slot = token.slots[0]!;
    if (sole && (sole.kind !== 'scalar' || sole.serializes)) {
      slot.text = toJson(sole.kind === 'scalar' ? sole.serializes!.data : sole, outline.asciiOnly);
      return;
    }
    if (sole && sole.typing !== 'string' && isWholeJson(sole.text)) return spellEach(outline, token.slots);
    if (writeBare(outline, token, fillIn(outline, token.slots, text))) return;
  }
  requote(outline, token, text, '"', (part) => escapeJson(part, outline.asciiOnly));
}

function isWholeJson(text: string): boolean {
  return /^["[{]/.test(text) && isStrictJson(text);
}

function isStrictJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

const CAUSES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'unexpected text; keys and strings need double quotes',
  InvalidNumberFormat: 'a malformed number',
  PropertyNameExpected: 'a key in double quotes is expected',
  ValueExpected: 'a value is expected',
  ColonExpected: 'a colon is expected',
  CommaExpected: 'a comma is expected',
  CloseBraceExpected: 'a closing } is expected',
  CloseBracketExpected: 'a closing ] is expected',
  EndOfFileExpected: 'there is more text after the end',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'a string is never closed',
  UnexpectedEndOfNumber: 'a malformed number',
  InvalidUnicode: 'a malformed \\u escape',
  InvalidEscapeCharacter: 'an unknown escape; write a backslash as \\\\',
  InvalidCharacter: 'a tab or another control character inside a string',
};

export function jsonFlaw(code: number, offset: number): Flaw {
  return { offset, cause: CAUSES[jsonc().printParseErrorCode(code)] ?? 'unexpected text' };
}

function check(output: string): Flaw | undefined {
  if (isStrictJson(output)) return undefined;
  let flaw: Flaw | undefined;
  try {
    jsonc().visit(
      output,
      { onError: (code, offset) => void (flaw ??= jsonFlaw(code, offset)) },
      { allowTrailingComma: true },
    );
  } catch {
    flaw ??= { offset: 0, cause: 'it nests too deeply' };
  }
  return flaw;
}

export const json: Format = { label: 'JSON', write, check };
