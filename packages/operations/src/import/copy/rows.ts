// One copy as rows: lines, each with the values that stand in it.
import { contentOfScalar, likelyPlaces, parserOfTarget, type ValuePlace } from '@overmodel/core';
import { namesSecret } from '@overmodel/model';
import { formatOf, type FormatName } from '@overmodel/render';
import {
  membersOfNode,
  pairAt,
  parseDocuments,
  taggedYamlParser,
  yamlParser,
  type Node,
  type Span,
} from '@overmodel/text';

export interface Hole {
  /** The keys that lead to it. An item of a list goes by its `name`, or else by its number. */
  readonly keys: readonly string[];
  /** As the file has it, without quotes around it. */
  readonly written: string;
  /** What the format reads there. */
  readonly reads: string;
  /** It is text, even if it looks like a number. */
  readonly quoted: boolean;
}

/** A line, or the lines of one value. It has one more literal than holes. */
export interface Row {
  readonly literals: readonly string[];
  readonly holes: readonly Hole[];
}

type Placed = Span & Omit<Hole, 'written'>;

function labelIn(node: Node): string | undefined {
  if (node.kind !== 'map') return undefined;
  const label = (pairAt(node, ['name']) ?? pairAt(node, ['key']))?.node;
  return label?.kind === 'scalar' ? label.text : undefined;
}

function keysOfMember(parent: Node, key: string, member: Node, keys: readonly string[]): readonly string[] {
  if (parent.kind !== 'list') {
    const label = labelIn(parent);
    if (key === 'value' && label && label !== keys.at(-1)) return [...keys, label, key];
    return [...keys, key];
  }
  const before = parent.items[Number(key) - 1];
  const flag = before?.kind === 'scalar' ? /^--([\w.-]+)$/.exec(before.text)?.[1] : undefined;
  if (flag && namesSecret(flag) && member.kind === 'scalar' && !member.text.startsWith('--')) return [...keys, flag];
  const name = labelIn(member);
  if (name !== undefined) return [...keys, name];
  if (parent.items.length === 1) return keys;
  return [...keys.slice(0, -1), `${keys.at(-1)}_${Number(key) + 1}`];
}

function scalarsOfNode(text: string, node: Node, keys: readonly string[], seen: Set<Node>): Placed[] {
  if (seen.has(node)) return [];
  seen.add(node);
  if (node.kind === 'scalar') {
    const span = contentOfScalar(text, node);
    const isBlock = /^[|>]/.test(text.slice(node.start));
    const isWritten = span.end > span.start || node.quoted || text[span.start - 1] === '=';
    if (!isWritten) return [];
    return [{ ...span, keys, reads: isBlock ? node.text.trimEnd() : node.text, quoted: node.quoted }];
  }
  return membersOfNode(node).flatMap(({ key, node: inner }) =>
    scalarsOfNode(text, inner, keysOfMember(node, key, inner, keys), seen),
  );
}

function byStructure(path: string, text: string): Placed[] | undefined {
  const parser = parserOfTarget(path);
  const parsed = parser && parseDocuments(parser === yamlParser ? taggedYamlParser : parser, text);
  if (!parsed?.ok) return undefined;
  const seen = new Set<Node>();
  const scalars = parsed.value.flatMap((document) => scalarsOfNode(text, document, [], seen));
  // What has a tag of another program is left to the lines.
  return scalars.filter(({ start }) => text[start] !== '!');
}

/** A value that its line names: `<add key="NAME" value="…"/>`, or the secret in `ENV NAME …` and `fastcgi_param NAME …`. */
function withOwnName(text: string, place: ValuePlace): ValuePlace {
  const { start, end, key } = place;
  if (/^value$/i.test(key)) {
    const [before, after] = [text.slice(Math.max(0, start - 500), start), text.slice(end, end + 500)];
    const element = /<[^<>]*$/.exec(before)?.[0].concat(/^[^<>]*/.exec(after)?.[0] ?? '') ?? '';
    return { ...place, key: /\s(?:key|name)\s*=\s*["']([^"']+)/i.exec(element)?.[1] ?? key };
  }
  const [, head = '', name = '', quote = ''] =
    /^(([A-Z][\w.-]*)[ \t]+)(["']?)[^$\s"'].*\3$/.exec(text.slice(start, end)) ?? [];
  if (!name || !namesSecret(name) || /["']/.test(text.charAt(start - 1))) return place;
  return { start: start + head.length + quote.length, end: end - quote.length, key: name };
}

/** A string that ends with a backslash, such as a folder of Windows, was found only as the rest of its line. */
function insideQuotes(text: string, place: ValuePlace): ValuePlace {
  const { start, end } = place;
  const written = text.slice(start, end);
  return /^"[^"]*\\"$/.test(written) ? { ...place, start: start + 1, end: end - 1 } : place;
}

/** In PowerShell and SQL, `'it''s'` is one string, and not two. */
function withDoubledQuotes(text: string, places: readonly Placed[]): Placed[] {
  const joined: Placed[] = [];
  for (const place of places) {
    const last = joined.at(-1);
    if (last && text.slice(last.end, place.start) === "''")
      joined[joined.length - 1] = { ...last, end: place.end, reads: `${last.reads}'${place.reads}` };
    else joined.push(place);
  }
  return joined;
}

const DOUBLES_QUOTES: readonly FormatName[] = ['powershell', 'sql', 'sql-mysql'];

/** What a file declares or exports as a whole is no part of a name. */
const DECLARES = /^(?:export|const|let|var|module\.exports)$/;

/** Where the format has no parser, a value is a string, or the rest of a line. Its keys are the line's first word, and that of the block around it. */
function byWords(text: string): Placed[] {
  const headings = [...text.matchAll(/^[ \t]*(?:\[([^\]\n]+)\]|([\w.-]+)[^\n{]*\{[ \t]*\r?$|\})/gm)];
  const open: string[] = [];
  const isInside = (outer: Span, inner: Span): boolean =>
    outer !== inner && outer.start <= inner.start && inner.end <= outer.end;
  const places = likelyPlaces(text).sort((a, b) => a.start - b.start || b.end - a.end);
  let next = 0;
  return places
    .filter(
      (place, index) =>
        !/[{(]$/.test(text.slice(place.start, place.end)) &&
        !places
          .slice(index + 1, index + 3)
          .some((inner) => isInside(place, inner) && inner.end - inner.start === place.end - place.start - 2),
    )
    .map((place) => withOwnName(text, insideQuotes(text, place)))
    .map(({ start, end, key }) => {
      for (let heading; (heading = headings[next]) && heading.index < start; next++) {
        if (!heading[2]) open.pop();
        if (heading[1] ?? heading[2]) open.push(heading[1] ?? heading[2] ?? '');
      }
      return {
        start,
        end,
        keys: [...open.slice(-1).filter((word) => !DECLARES.test(word)), key || 'item'],
        reads: text.slice(start, end),
        quoted: true,
      };
    });
}

export function rowsOf(path: string, text: string): Row[] {
  const found = (byStructure(path, text) ?? byWords(text)).sort((a, b) => a.start - b.start);
  const places = DOUBLES_QUOTES.includes(formatOf(path, text)) ? withDoubledQuotes(text, found) : found;
  const rows: Row[] = [];
  for (let at = 0, next = 0; at < text.length;) {
    const [literals, holes]: [string[], Hole[]] = [[], []];
    const lineEnd = (): number => text.indexOf('\n', at) + 1 || text.length + 1;
    for (let place; (place = places[next]) && place.start < lineEnd(); next++) {
      if (place.start < at) continue;
      literals.push(text.slice(at, place.start));
      holes.push({
        keys: place.keys,
        reads: place.reads,
        quoted: place.quoted,
        written: text.slice(place.start, place.end),
      });
      at = place.end;
    }
    rows.push({ literals: [...literals, text.slice(at, lineEnd())], holes });
    at = lineEnd();
  }
  return rows;
}
