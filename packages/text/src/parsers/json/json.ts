import { once } from '../../collections/memo';
import { NOWHERE, type Node, type OpenList, type OpenMap } from '../../documents/node';
import { tooDeep, tooMany, type Flaw, type Parsed, type Parser } from '../../documents/parser';
import { LIMITS } from '../../problems/limits';
import { failure, success } from '../../problems/result';

const jsonc = once((): typeof import('./jsonc-parser') => require('./jsonc-parser'));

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

function flawOf(code: number, offset: number): Flaw {
  return { offset, cause: CAUSES[jsonc().printParseErrorCode(code)] ?? 'unexpected text' };
}

/** Without comments and trailing commas. */
export function parseStrictJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The first syntax error, found without building any node. */
export function jsonFlaw(text: string): Flaw | undefined {
  if (parseStrictJson(text) !== undefined) return undefined;
  let flaw: Flaw | undefined;
  try {
    jsonc().visit(
      text,
      { onError: (code, offset) => void (flaw ??= flawOf(code, offset)) },
      { allowTrailingComma: true },
    );
  } catch {
    flaw ??= { offset: 0, cause: 'it nests too deeply' };
  }
  return flaw;
}

function literalNode(value: unknown, typed: string, line: number, start: number): Node {
  const end = start + typed.length;
  if (value === null) return { kind: 'null', line, start, end };
  if (typeof value === 'string') return { kind: 'scalar', line, start, end, text: value, quoted: true };
  return {
    kind: 'scalar',
    line,
    start,
    end,
    text: typed,
    quoted: false,
    type: typeof value === 'number' && /e/i.test(typed) ? 'number' : undefined,
  };
}

function parse(text: string): Parsed {
  const documents: Node[] = [];
  const open: (OpenList | OpenMap)[] = [];
  let key = { key: '', ...NOWHERE };
  let nodes = 0;
  let flaw: Flaw | undefined;

  /** Throwing is the only way out of jsonc-parser's visit. */
  function stop(found: Flaw): never {
    flaw = found;
    throw new SyntaxError(found.cause);
  }

  function add(node: Node): void {
    if (++nodes > LIMITS.nodes) stop(tooMany(node.start));
    const parent = open.at(-1);
    if (parent?.kind === 'map')
      parent.pairs.push({ key: key.key, line: key.line, start: key.start, end: key.end, node });
    else (parent?.items ?? documents).push(node);
  }

  function begin(node: OpenList | OpenMap): void {
    add(node);
    if (open.push(node) > LIMITS.depth) stop(tooDeep(node.start));
  }

  function finish(offset: number): void {
    const node = open.pop();
    if (node) node.end = offset + 1;
  }

  try {
    jsonc().visit(
      text,
      {
        onObjectBegin: (start, _length, line) => begin({ kind: 'map', line: line + 1, start, end: start, pairs: [] }),
        onArrayBegin: (start, _length, line) => begin({ kind: 'list', line: line + 1, start, end: start, items: [] }),
        onObjectEnd: finish,
        onArrayEnd: finish,
        onObjectProperty: (name, start, length, line) =>
          void (key = { key: name, line: line + 1, start, end: start + length }),
        onLiteralValue: (value: unknown, start, length, line) =>
          add(literalNode(value, text.slice(start, start + length), line + 1, start)),
        onError: (code, offset) => stop(flawOf(code, offset)),
      },
      { allowTrailingComma: true, allowEmptyContent: true },
    );
  } catch (cause) {
    if (!flaw) throw cause;
  }
  return flaw ? failure(flaw) : success(documents);
}

export const jsonParser: Parser = { label: 'JSON', extensions: ['json', 'jsonc'], parse };
