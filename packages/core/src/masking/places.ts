// Where the values of a file lie, and under which keys.
import { nameBelow } from '@overmodel/model';
import {
  envParser,
  parseDocuments,
  parserOf,
  type Node,
  type Parser,
  type ScalarNode,
  type Span,
} from '@overmodel/text';

export interface ValuePlace extends Span {
  /** The keys that lead to it, joined by dots, as far as they can be told. */
  readonly key: string;
  /** What the format reads there, where it has a parser. */
  readonly reads?: string;
  /** The mapping that it is a member of. */
  readonly parent?: Node;
}

// What most formats call one value: a string that is not a key, an element's text, or the rest of a line after its key.
const WHOLE_VALUES = [
  /"((?:[^"\\\n]|\\.)*)"(?!\s*[:=])|"(?:[^"\\\n]|\\.)*"/dg,
  /'([^'\n]*)'(?!\s*[:=])|'[^'\n]*'/dg,
  />([^<>\n]+)<\//dg,
  /^[ \t]*(?:export |- )?(?:"[^"\n]*"|[\w.[\]/-]+)(?:[ \t]*[=:][ \t]*|[ \t]+)(\S.*?)[,;]?(?:[ \t]+#.*)?[ \t\r]*$/dgm,
  /^[ \t]*- (\S.*?)[ \t\r]*$/dgm,
  /"[ \t]*:[ \t]*([\w.+-]+)/dg,
];

/** Strings come first, so that a `#` in one starts no comment. */
const STRING_OR_REMARK =
  /"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(<!--[^]*?-->|<\?xml[^>]*>|<!DOCTYPE[^>]*>|(?<!\S)\/\*\*?\s[^]*?\*\/|(?<!\S)(?:#|\/\/).*|^[ \t]*(?:;|--\s).*)/gim;

/** The text with its comments and declarations blanked out. */
export function withoutRemarks(text: string): string {
  return text.replace(STRING_OR_REMARK, (all, remark: string | undefined) => remark?.replace(/[^\n]/g, ' ') ?? all);
}

/** The last word before an offset, on its line. */
export function keyBefore(text: string, offset: number): string {
  const near = text.slice(Math.max(0, offset - 120), offset);
  return /([\w.-]*\w)[^\w\n]*$/.exec(near)?.[1] ?? '';
}

/** A scalar without its quotes, or a block scalar without its header and its margins. */
export function contentOfScalar(text: string, { start, end }: ScalarNode): Span {
  const written = text.slice(start, end);
  const header = /^[|>][-+\d]*(?:[ \t]+#.*)?\s*\n\s*/.exec(written)?.[0];
  if (header) return { start: start + header.length, end: start + written.trimEnd().length };
  const quotes = /^("""|'''|["'])[^]*\1$/.exec(written)?.[1]?.length ?? 0;
  return { start: start + quotes, end: end - quotes };
}

function scalarsIn(text: string, node: Node, key: string, seen: Set<Node>, parent?: Node): ValuePlace[] {
  if (seen.has(node)) return [];
  seen.add(node);
  if (node.kind === 'list') return node.items.flatMap((item) => scalarsIn(text, item, key, seen));
  if (node.kind === 'map')
    return node.pairs.flatMap((pair) => scalarsIn(text, pair.node, nameBelow(key, pair.key), seen, node));
  if (node.kind !== 'scalar' || node.end <= node.start) return [];
  return [{ ...contentOfScalar(text, node), key, reads: node.text, parent }];
}

export const parserOfTarget = (path: string): Parser | undefined =>
  parserOf(path) ?? (/(?:^|\/)\.env\.[^/]*$/.test(path) ? envParser : undefined);

/** The scalars of a file whose format has a parser, in the order of the text. */
export function parsedPlaces(path: string, text: string): ValuePlace[] | undefined {
  const parser = parserOfTarget(path);
  const parsed = parser && parseDocuments(parser, text);
  if (!parsed?.ok) return undefined;
  const seen = new Set<Node>();
  return parsed.value.flatMap((document) => scalarsIn(text, document, '', seen)).sort((a, b) => a.start - b.start);
}

/** What looks like a whole value, outside comments. They may overlap. */
export function likelyPlaces(text: string): ValuePlace[] {
  const bare = withoutRemarks(text);
  return WHOLE_VALUES.flatMap((pattern) => [...bare.matchAll(pattern)]).flatMap((match) => {
    const [start, end] = match.indices?.[1] ?? [];
    return start === undefined || end === undefined ? [] : { start, end, key: keyBefore(bare, start) };
  });
}

const isWord = (c: string | undefined): boolean => c !== undefined && /[\p{L}\p{N}_]/u.test(c);

/** Where `needle` stands as a word of its own, from `from` on. */
export function findWord(text: string, needle: string, from = 0): number {
  const joins = (at: number, step: number): boolean =>
    isWord(text[at + step]) || (/[.-]/.test(text[at + step] ?? '') && isWord(text[at + 2 * step]));
  for (let at = text.indexOf(needle, from); at >= 0 && needle; at = text.indexOf(needle, at + 1)) {
    if (!(isWord(needle[0]) && joins(at, -1)) && !(isWord(needle.at(-1)) && joins(at + needle.length - 1, 1)))
      return at;
  }
  return -1;
}
