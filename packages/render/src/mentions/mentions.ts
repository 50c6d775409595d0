// The one walk over a parsed template that finds its names, in every branch and every partial.
import { getOrAdd, LIMITS, type Source, type Span } from '@overmodel/text';
import { withInlinePartials, type Body, type Frame, type Partials } from '../draft/run';
import { namesVariable, type Tag } from '../syntax/scan';
import {
  PARTIAL_BLOCK,
  type BlockStatement,
  type Expression,
  type PartialStatement,
  type Statement,
} from '../syntax/statements';
import { programOf, type Template } from '../syntax/template';
import { below, loopScope, meaningsOf, NO_NAMES, type DeclaredNames, type Meaning, type StaticScope } from './meanings';

/**
 * How much of a variable a mention reads:
 * - `shape`: only whether it is there, and true.
 * - `members`: that, and the same of each member.
 * - `value`: its own value if it has one, and otherwise everything in it.
 * - `whole`: everything in it.
 */
export type Reach = 'shape' | 'members' | 'value' | 'whole';

/** One name in a tag. A partial's is found once for each place that includes it. */
export interface Mention extends Span {
  readonly source: Source;
  readonly tag: Tag;
  readonly reach: Reach;
  readonly meanings: readonly Meaning[];
  /** It is the key in `lookup db "host"`, so it can spell only a member of that group. */
  readonly isKey?: boolean;
}

interface MentionOptions {
  readonly names?: DeclaredNames;
  readonly partials?: Partials;
  readonly scope?: StaticScope;
}

interface Search {
  readonly names: DeclaredNames;
  readonly partials: Partials | undefined;
  readonly mentions: Mention[];
  /** The scopes in which each partial has been walked. */
  readonly walked: Map<readonly Statement[], Set<string>>;
}

/** Where a statement stands. */
interface Site extends Pick<Frame, 'source' | 'inline' | 'partialBlock'> {
  readonly search: Search;
  readonly scope: StaticScope | undefined;
  readonly depth: number;
}

/** A template that cannot be parsed still has its plain tags. */
function statementsOfTemplate(template: Template): readonly Statement[] {
  const program = template.hasLogic ? programOf(template) : undefined;
  if (program && !program.problems.length) return program.statements;
  return [{ kind: 'text', start: 0, end: template.text.length, tags: template.tags }];
}

function addName({ search, source, scope }: Site, tag: Tag, span: Span, reach: Reach): string[] {
  const meanings = meaningsOf(source.text.slice(span.start, span.end), scope, search.names);
  search.mentions.push({ start: span.start, end: span.end, source, tag, reach, meanings });
  return meanings.map(({ name }) => name);
}

/** What lies between the delimiters. */
function spanOfName({ text }: Source, { start, end, raw }: Tag): Span {
  const delimiter = raw ? 3 : 2;
  const inner = text.slice(start + delimiter, end - delimiter);
  const from = end - delimiter - inner.trimStart().length;
  return { start: from, end: from + inner.trim().length };
}

/** Gives the variables that its result may be. A helper may give back an argument, or a member of one. */
function visitExpression(site: Site, tag: Tag, expression: Expression, reach: Reach): string[] {
  if (expression.kind === 'literal') return [];
  if (expression.kind === 'name')
    return addName(site, tag, { start: expression.start, end: expression.start + expression.name.length }, reach);
  return visitCall(site, tag, expression, reach);
}

function visitCall(
  site: Site,
  tag: Tag,
  { helper, args }: Extract<Expression, { kind: 'call' }>,
  reach: Reach,
): string[] {
  const { search, source } = site;
  const [first, key] = args;
  if (!helper.member || key?.kind !== 'literal' || key.start === undefined) {
    const given = args.flatMap((argument) => visitExpression(site, tag, argument, 'whole'));
    return helper.member === 'given' ? given.flatMap((name) => search.names.membersOf(name)) : given;
  }
  const isGiven = helper.member === 'given';
  const meanings = visitExpression(site, tag, first, isGiven ? 'shape' : 'whole')
    .map((group) => below(group, key.value.text))
    .filter(({ name }) => search.names.presenceOf(name) !== 'none');
  const span = { start: key.start, end: key.start + key.value.text.length };
  if (meanings.length)
    search.mentions.push({ ...span, source, tag, reach: isGiven ? reach : 'shape', meanings, isKey: true });
  return isGiven ? meanings.map(({ name }) => name) : [];
}

function visitBlock(site: Site, { tag, block, subject, parameters, body, otherwise }: BlockStatement): void {
  const subjects = visitExpression(site, tag, subject, block === 'each' ? 'members' : 'shape');
  let { scope } = site;
  if (block === 'each' || block === 'with') {
    const opened =
      block === 'each' ? loopScope(subjects, site.search.names, scope) : { outer: scope, subjects, isLoop: false };
    const bound = parameters.map((name, position) => [name, position ? [] : (opened.subjects ?? [])] as const);
    scope = { ...opened, parameters: new Map(bound) };
  }
  visitAll({ ...site, scope }, body);
  visitAll(site, otherwise);
}

function findBody({ search, inline, partialBlock }: Site, name: string): Body | undefined {
  const known = name === PARTIAL_BLOCK ? partialBlock : inline.get(name);
  const file = known ? undefined : search.partials?.get(name);
  return file?.ok ? { source: file.value, statements: statementsOfTemplate(file.value) } : known;
}

/** A partial whose name is computed may be any. */
function bodiesOf(site: Site, { name }: PartialStatement, inside: Body | undefined): Body[] {
  if (name.kind === 'literal') return [findBody(site, name.value.text) ?? inside ?? []].flat();
  const all = [...site.inline.keys(), ...(site.search.partials?.names() ?? [])];
  return [...all.map((one) => findBody(site, one)), inside].filter((body) => body !== undefined);
}

/** Two scopes with one key give a name the same meanings. Where a partial includes itself, the keys soon repeat. */
function keyOfScope(innermost: StaticScope | undefined): string {
  const levels = new Set<string>();
  for (let scope = innermost; scope; scope = scope.outer)
    levels.add(JSON.stringify([scope.subjects, [...scope.parameters]]));
  return [...levels].join();
}

function firstOffsetOf(body: Body | undefined): number | undefined {
  const first = body?.statements[0];
  return first?.kind === 'text' ? first.start : first?.tag.start;
}

function visitPartial(site: Site, statement: PartialStatement): void {
  const { tag, name, subject, parameters, block } = statement;
  const { search, source, depth } = site;
  visitExpression(site, tag, name, 'value');
  const scope: StaticScope = {
    outer: site.scope,
    subjects: subject && visitExpression(site, tag, subject, 'shape'),
    parameters: new Map(parameters.map(([key, value]) => [key, visitExpression(site, tag, value, 'shape')])),
    isLoop: false,
  };
  const inside = block && { source, statements: block, outer: site };
  const inline = withInlinePartials(block ?? [], source, site.inline);
  for (const body of depth < LIMITS.depth ? bodiesOf(site, statement, inside) : []) {
    const partialBlock = body.outer ? body.outer.partialBlock : (inside ?? site.partialBlock);
    const scopes = getOrAdd(search.walked, body.statements, () => new Set());
    const key = `${partialBlock?.source.file} ${firstOffsetOf(partialBlock)} ${[...inline.keys()]} ${keyOfScope(scope)}`;
    if (scopes.has(key)) continue;
    scopes.add(key);
    visitAll({ search, source: body.source, scope, inline, partialBlock, depth: depth + 1 }, body.statements);
  }
}

function visitAll(outer: Site, statements: readonly Statement[]): void {
  const site = { ...outer, inline: withInlinePartials(statements, outer.source, outer.inline) };
  for (const statement of statements) {
    if (statement.kind === 'text')
      for (const tag of statement.tags.filter(namesVariable)) addName(site, tag, spanOfName(site.source, tag), 'value');
    else if (statement.kind === 'tag') visitExpression(site, statement.tag, statement.expression, 'value');
    else if (statement.kind === 'block') visitBlock(site, statement);
    else if (statement.kind === 'partial') visitPartial(site, statement);
  }
}

/** Without `names`, a name in a block is taken for a variable of that very name. */
export function mentionsIn(template: Template, { names = NO_NAMES, partials, scope }: MentionOptions = {}): Mention[] {
  const search: Search = { names, partials, mentions: [], walked: new Map() };
  const site = { search, source: template, scope, inline: new Map(), partialBlock: undefined, depth: 0 };
  visitAll(site, statementsOfTemplate(template));
  return search.mentions;
}

/** A mention as its source has it. */
export const spellingOf = ({ source, start, end }: Mention): string => source.text.slice(start, end);
