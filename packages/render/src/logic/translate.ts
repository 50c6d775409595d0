import { foreignTagProblem } from '../draft';
import { LIMITS } from '../limits';
import { suggest } from '../nearest';
import { error, manageable, type Problem } from '../problem';
import { placeOf, type Source } from '../source';
import type { Tag } from '../syntax/scan';
import { BLOCKS } from './helpers';

/**
 * All that lies between two tags with logic: text, and tags that are one name. Handlebars sees only the white space
 * at its ends, to decide which lines a block tag takes along.
 */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly tags: readonly Tag[];
}

export interface Word {
  readonly text: string;
  readonly tag: Tag;
}

/**
 * A template as Handlebars is given it. Every name and string is replaced by `w` and its index in `words`, and the
 * author's text by a stand-in, so that neither a backslash, a brace nor an odd name can mean something to Handlebars.
 */
export interface Translation {
  readonly text: string;
  readonly stretches: readonly Stretch[];
  readonly words: readonly Word[];
  /** The first tag with logic on a line of `text`, or after it. */
  tagAtLine(line: number): Tag | undefined;
  readonly problems: readonly Problem[];
}

const WORD = /"[^"]*"|'[^']*'|[()=|]|(?:\[[^\]]*\]|[^\s()=|"'[])+/g;

export function translate(source: Source, tags: readonly Tag[]): Translation {
  const stretches: Stretch[] = [];
  const words: Word[] = [];
  const problems: Problem[] = [];
  const open: { readonly block: string; readonly tag: Tag; hasElse: boolean; chained: number }[] = [];
  let text = '';
  let done = 0;
  let depth = 0;
  let line = 1;
  let plainTags: Tag[] = [];
  const lines = new Map<Tag, number>();

  function fail(tag: Tag, message: string, hint?: string, code = 'template-syntax'): string {
    problems.push(error(code, message, { ...placeOf(source, tag.start), hint }));
    return '!';
  }

  function addStretch(to: number): void {
    if (to === done) return;
    const whole = source.text.slice(done, to);
    const inner = whole.trim();
    const lead = whole.length - whole.trimStart().length;
    const standIn = inner ? `${whole.slice(0, lead)}x${whole.slice(lead + inner.length)}` : whole;
    text += standIn;
    line += standIn.match(/\r\n?|\n/g)?.length ?? 0;
    stretches.push({ from: done, to, tags: plainTags });
    plainTags = [];
  }

  const word = (tag: Tag, spelling: string): string => `w${words.push({ text: spelling, tag }) - 1}`;

  function expression(tag: Tag, body: string): string {
    let parentheses = 0;
    let deepest = 0;
    const parts = (body.match(WORD) ?? []).map((part, index, all) => {
      if (part === '(') deepest = Math.max(deepest, ++parentheses);
      if (part === ')' && --parentheses < 0) parentheses = NaN;
      return /^[()=|]$/.test(part) || (part === 'as' && all[index + 1] === '|') ? part : word(tag, part);
    });
    if (parentheses !== 0) fail(tag, 'The parentheses in this tag do not match');
    if (deepest > LIMITS.depth) fail(tag, `Calls nest past the limit of ${LIMITS.depth} levels`, undefined, 'limit');
    return parts.join(' ');
  }

  function enter(tag: Tag, block: string, rest: string): string {
    if (!BLOCKS.includes(block)) fail(tag, `There is no block called #${block}`, suggest(block, BLOCKS));
    else if (!rest.trim()) fail(tag, `#${block} needs a variable`, `Write it as: #${block} NAME`);
    if (++depth === LIMITS.depth + 1)
      fail(tag, `Blocks nest past the limit of ${LIMITS.depth} levels`, undefined, 'limit');
    return `${block} ${expression(tag, rest)}`;
  }

  function statement(tag: Tag, body: string): string {
    const [, sign, block = '', rest = ''] = /^(#|\/|else\s+)\s*([\w-]+)(.*)$/s.exec(body) ?? [];
    const inside = open.at(-1);
    if (sign === '#') {
      open.push({ block, tag, hasElse: false, chained: 1 });
      return `#${enter(tag, block, rest)}`;
    }
    if (sign === '/') {
      if (!inside) return fail(tag, `/${block} closes no block`);
      open.pop();
      depth -= inside.chained;
      if (inside.block === block || !BLOCKS.includes(inside.block)) return `/${block}`;
      return fail(
        tag,
        `/${block} does not close the #${inside.block} of line ${placeOf(source, inside.tag.start).line}`,
      );
    }
    if (sign || (body === 'else' && inside)) {
      if (!inside || inside.hasElse)
        return fail(tag, inside ? 'This block already has its else' : 'This else is in no block');
      inside.hasElse = !sign;
      inside.chained += sign ? 1 : 0;
      return sign ? `else ${enter(tag, block, rest)}` : 'else';
    }
    if (body === '!') return body;
    return body.startsWith('>') ? `> ${expression(tag, body.slice(1))}` : expression(tag, body);
  }

  for (const tag of tags) {
    if (tag.kind === 'foreign') problems.push({ ...foreignTagProblem(tag), ...placeOf(source, tag.start) });
    if (tag.kind !== 'logic') {
      plainTags.push(tag);
      continue;
    }
    addStretch(tag.start);
    done = tag.end;
    lines.set(tag, line);
    const before = tag.body.startsWith('~') ? '~' : '';
    const after = tag.body.endsWith('~') ? '~' : '';
    const body = tag.body.slice(before.length, tag.body.length - after.length).trim();
    text += `{{${before}${statement(tag, body)}${after}}}`;
  }
  addStretch(source.text.length);
  for (const { block, tag } of open.slice(0, LIMITS.depth))
    fail(tag, `#${block} is never closed`, `End it with /${block}.`);
  const tagAtLine = (wanted: number): Tag | undefined => [...lines].find(([, at]) => at >= wanted)?.[0];
  return { text, stretches, words, tagAtLine, problems: manageable(problems) };
}
