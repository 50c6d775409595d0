import { error, LIMITS, PAST, placeOf, suggest, type Problem, type ProblemCode, type Source } from '@overmodel/text';
import { BLOCKS, partialBlockOpenedBy, type Tag } from './scan';
import type { TextStatement } from './statements';

export interface Word {
  readonly text: string;
  /** Its offset in the source. */
  readonly start: number;
  readonly tag: Tag;
}

/**
 * A template as Handlebars is given it. Every name and string is replaced by `w` and its index in `words`, so that an
 * odd name means nothing to Handlebars. Of the author's text it sees only the white space at the ends, to decide which
 * lines a block tag takes along.
 */
export interface Translation {
  readonly source: Source;
  text: string;
  readonly texts: TextStatement[];
  readonly words: Word[];
  /** Each tag with logic, by the line of `text` that it is on. */
  readonly lines: { readonly line: number; readonly tag: Tag }[];
  readonly problems: Problem[];
}

interface OpenBlock {
  readonly block: string;
  readonly tag: Tag;
  /** For an inline partial or a partial block, which have no `else`: what Handlebars has to be given to close it. */
  readonly closer?: string;
  hasElse: boolean;
  /** How deep its latest branch lies. Each `else if` is one level more. */
  depth: number;
}

const WORD = /"[^"]*"|'[^']*'|[()=|]|(?:\[[^\]]*\]|[^\s()=|"'[])+/g;

export function translate(source: Source, tags: readonly Tag[]): Translation {
  const translation: Translation = { source, text: '', texts: [], words: [], lines: [], problems: [] };
  const open: OpenBlock[] = [];
  let done = 0;
  let line = 1;
  let plainTags: Tag[] = [];

  function addText(end: number): void {
    if (end === done) return;
    const standIn = standInFor(source.text.slice(done, end));
    translation.text += standIn;
    line += standIn.match(/\r\n?|\n/g)?.length ?? 0;
    translation.texts.push({ kind: 'text', start: done, end, tags: plainTags });
    plainTags = [];
  }

  for (const tag of tags) {
    if (tag.kind !== 'logic') {
      plainTags.push(tag);
      continue;
    }
    addText(tag.start);
    done = tag.end;
    translation.lines.push({ line, tag });
    const before = tag.body.startsWith('~') ? '~' : '';
    const after = tag.body.endsWith('~') ? '~' : '';
    const body = tag.body.slice(before.length, tag.body.length - after.length).trim();
    translation.text += `{{${before}${translateTag(translation, open, tag, body)}${after}}}`;
  }
  addText(source.text.length);
  for (const { block, tag } of open.slice(0, LIMITS.depth))
    refuseTag(translation, tag, `#${block} is never closed`, `End it with /${block}.`);
  return translation;
}

function standInFor(text: string): string {
  const inner = text.trim();
  const lead = text.length - text.trimStart().length;
  return inner ? `${text.slice(0, lead)}x${text.slice(lead + inner.length)}` : text;
}

/** Adds a problem, and gives the body of a comment to stand in the tag's place. */
export function refuseTag(
  { problems, source }: Translation,
  tag: Tag,
  message: string,
  hint?: string,
  code: ProblemCode = 'template-syntax',
): string {
  problems.push(error(code, message, { ...placeOf(source, tag.start), hint }));
  return '!';
}

function translateExpression(translation: Translation, tag: Tag, body: string): string {
  let parentheses = 0;
  let deepest = 0;
  const bodyStart = translation.source.text.lastIndexOf(body, tag.end - body.length);
  const words = [...body.matchAll(WORD)].map(({ 0: text, index: offset }, index, all) => {
    if (text === '(') deepest = Math.max(deepest, ++parentheses);
    if (text === ')' && --parentheses < 0) parentheses = NaN;
    const isGrammar = /^[()=|]$/.test(text) || (text === 'as' && all[index + 1]?.[0] === '|');
    return isGrammar ? text : `w${translation.words.push({ text, start: bodyStart + offset, tag }) - 1}`;
  });
  if (parentheses !== 0) refuseTag(translation, tag, 'The parentheses in this tag do not match');
  if (deepest > LIMITS.depth) refuseTag(translation, tag, `Calls nest ${PAST.depth}`, undefined, 'limit');
  return words.join(' ');
}

/** Only the first block past the limit is told, and not each one inside it. */
function checkDepth(translation: Translation, tag: Tag, depth: number): void {
  if (depth === LIMITS.depth + 1) refuseTag(translation, tag, `Blocks nest ${PAST.depth}`, undefined, 'limit');
}

function translateBranch(translation: Translation, tag: Tag, block: string, rest: string, depth: number): string {
  if (!BLOCKS.includes(block))
    refuseTag(translation, tag, `There is no block called #${block}`, suggest(block, BLOCKS));
  else if (!rest.trim()) refuseTag(translation, tag, `#${block} needs a variable`, `Write it as: #${block} NAME`);
  checkDepth(translation, tag, depth);
  return `${block} ${translateExpression(translation, tag, rest)}`;
}

function translateEnd(translation: Translation, tag: Tag, block: string, closed: OpenBlock | undefined): string {
  if (!closed) return refuseTag(translation, tag, `/${block} closes no block`);
  if (closed.block === block) return `/${closed.closer ?? block}`;
  if (!closed.closer && !BLOCKS.includes(closed.block)) return `/${block}`;
  const { line } = placeOf(translation.source, closed.tag.start);
  return refuseTag(translation, tag, `/${block} does not close the #${closed.block} of line ${line}`);
}

/** `{{#*inline "name"}}` or `{{#> name}}`. */
function translatePartialBlock(translation: Translation, open: OpenBlock[], tag: Tag, block: string): string {
  const depth = (open.at(-1)?.depth ?? 0) + 1;
  checkDepth(translation, tag, depth);
  const isInline = /^~?\s*#\s*\*/.test(tag.body);
  const words = translateExpression(translation, tag, tag.body.replace(/^~?\s*#\s*(?:>|\*\s*inline)|~$/g, ''));
  open.push({ block, tag, hasElse: false, depth, closer: isInline ? 'inline' : words.replace(/ .*/, '') });
  return isInline ? `#*inline ${words}` : `#> ${words}`;
}

/** With a `block`, it is an `else if` or the like. */
function translateElse(
  translation: Translation,
  inside: OpenBlock | undefined,
  tag: Tag,
  block: string,
  rest: string,
): string {
  if (!inside || inside.closer) return refuseTag(translation, tag, 'This else is in no block');
  if (inside.hasElse) return refuseTag(translation, tag, 'This block already has its else');
  if (block) return `else ${translateBranch(translation, tag, block, rest, ++inside.depth)}`;
  inside.hasElse = true;
  return 'else';
}

function translateTag(translation: Translation, open: OpenBlock[], tag: Tag, given: string): string {
  const body = given === '^' ? 'else' : given;
  const partialBlock = partialBlockOpenedBy(body);
  if (partialBlock) return translatePartialBlock(translation, open, tag, partialBlock);
  if (body.startsWith('/'))
    return translateEnd(translation, tag, body.slice(1).trim().replace(/["']/g, ''), open.pop());
  const [, sign, block = '', rest = ''] = /^(#|else\s+)\s*([\w-]+)(.*)$/s.exec(body) ?? [];
  const inside = open.at(-1);
  if (sign === '#') {
    const depth = (inside?.depth ?? 0) + 1;
    open.push({ block, tag, hasElse: false, depth });
    return `#${translateBranch(translation, tag, block, rest, depth)}`;
  }
  if (sign || (body === 'else' && (inside || given === '^')))
    return translateElse(translation, inside, tag, block, rest);
  if (body === '!') return body;
  return body.startsWith('>')
    ? `> ${translateExpression(translation, tag, body.slice(1))}`
    : translateExpression(translation, tag, body);
}
