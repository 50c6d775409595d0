import { causeOf, error, getOrAdd, isNonEmpty, manageable, once, placeOf, suggest, type Source } from '@overmodel/text';
import type {} from 'handlebars';
import { HELPERS } from '../helpers/table';
import { scalar } from '../values/value';
import { isName, isScopedName } from './names';
import type { Tag } from './scan';
import type { Expression, Program, Statement } from './statements';
import { refuseTag, translate, type Translation, type Word } from './translate';

const handlebars = once((): { parse(text: string): hbs.AST.Program } => require('handlebars'));

/** A translation has neither names nor text, so templates with the same logic have the same one. */
const trees = new Map<string, hbs.AST.Program>();
const MOST_TREES = 200;

function treeOf(translation: string): hbs.AST.Program {
  if (trees.size > MOST_TREES) trees.clear();
  return getOrAdd(trees, translation, () => handlebars().parse(translation));
}

/** Turns Handlebars' tree of a translation back into statements about the template. */
interface Conversion extends Translation {
  nextText: number;
}

/**
 * Handlebars gives the grammar and its white-space rules. Its compiler is not used: it generates code, escapes for
 * HTML, and cannot tell where in the output a value landed.
 */
export function parseProgram(source: Source, tags: readonly Tag[]): Program {
  const conversion: Conversion = { ...translate(source, tags), nextText: 0 };
  const { problems } = conversion;
  if (problems.length) return { statements: [], problems: manageable(problems) };
  let tree: hbs.AST.Program;
  try {
    tree = treeOf(conversion.text);
  } catch (cause) {
    const failed = Number(/line (\d+)/.exec(causeOf(cause))?.[1] ?? 1);
    const place = placeOf(source, conversion.lines.find(({ line }) => line >= failed)?.tag.start ?? 0);
    const hint = 'A tag holds a name, or a helper and its arguments; a call inside a call goes in parentheses.';
    return { statements: [], problems: [error('template-syntax', 'This tag cannot be read', { ...place, hint })] };
  }
  return { statements: statementsOf(conversion, tree), problems };
}

function wordFor({ words }: Conversion, id: string | undefined): Word {
  const word = words[Number(id?.slice(1))];
  if (!word) throw new RangeError('Handlebars gave back a word that it was not given');
  return word;
}

function firstWordOf(conversion: Conversion, node: hbs.AST.Node): Word {
  if (node.type === 'SubExpression') return firstWordOf(conversion, (node as hbs.AST.SubExpression).path);
  return wordFor(conversion, (node as hbs.AST.PathExpression).original);
}

function refused(conversion: Conversion, tag: Tag, message: string, hint?: string): Expression {
  refuseTag(conversion, tag, message, hint);
  return { kind: 'name', name: '', start: tag.start };
}

function operandOf(conversion: Conversion, node: hbs.AST.Node): Expression {
  if (node.type === 'SubExpression') return callOf(conversion, node as hbs.AST.SubExpression);
  const { text, start, tag } = firstWordOf(conversion, node);
  if (/^["']/.test(text)) return { kind: 'literal', value: scalar('', text.slice(1, -1), 'quoted'), start: start + 1 };
  if (/^-?\d+(?:\.\d+)?$/.test(text)) return { kind: 'literal', value: scalar('', text, 'plain'), start };
  if (text === 'true' || text === 'false') return { kind: 'literal', value: scalar('', text, 'boolean') };
  if (isName(text, false) || isScopedName(text, false)) return { kind: 'name', name: text, start };
  return refused(conversion, tag, 'An argument in this tag is neither a name, a number nor a quoted text');
}

function callOf(conversion: Conversion, node: hbs.AST.SubExpression | hbs.AST.MustacheStatement): Expression {
  const { text: name, tag } = firstWordOf(conversion, node.path);
  if (!node.params.length && !node.hash) return operandOf(conversion, node.path);
  const helper = HELPERS.get(name);
  if (!helper) return refused(conversion, tag, `There is no helper called ${name}`, suggest(name, [...HELPERS.keys()]));
  const fits = !node.hash && node.params.length >= helper.least && node.params.length <= helper.most;
  const args = fits ? node.params.map((param) => operandOf(conversion, param)) : [];
  if (isNonEmpty(args)) return { kind: 'call', name, helper, args };
  return refused(conversion, tag, `${name} has the wrong arguments`, `Write it as: ${helper.usage}`);
}

/** The next text, less the white space that Handlebars took off its ends. */
function textOf(conversion: Conversion, { original, value }: hbs.AST.ContentStatement): Statement | [] {
  const text = conversion.texts[conversion.nextText++];
  const before = String(original);
  const lead = before.includes('x') ? before.indexOf('x') - value.indexOf('x') : before.indexOf(value);
  return text ? { ...text, start: text.start + lead, end: text.end - (before.length - lead - value.length) } : [];
}

function blockOf(conversion: Conversion, node: hbs.AST.BlockStatement): Statement {
  const name = node.path.original;
  const [first, second] = node.params;
  const { tag } = first
    ? firstWordOf(conversion, first)
    : wordFor(conversion, node.hash?.pairs[0]?.key ?? node.program.blockParams[0]);
  const hint = `A helper goes in parentheses: #${name} (eq a "b")`;
  return {
    kind: 'block',
    tag,
    block: name,
    subject:
      first && !second && !node.hash
        ? operandOf(conversion, first)
        : refused(conversion, tag, `#${name} takes one argument`, hint),
    parameters: (node.program.blockParams ?? []).map((id) => wordFor(conversion, id).text),
    body: statementsOf(conversion, node.program),
    otherwise: statementsOf(conversion, node.inverse),
  };
}

const unquoted = (text: string): string => text.replace(/^["']|["']$/g, '');

function inlineOf(conversion: Conversion, node: hbs.AST.BlockStatement): Statement {
  const { text, tag } = firstWordOf(conversion, node.params[0] ?? node.path);
  return { kind: 'inline', tag, name: unquoted(text), body: statementsOf(conversion, node.program) };
}

function partialOf(conversion: Conversion, node: hbs.AST.PartialStatement & { program?: hbs.AST.Program }): Statement {
  const { text, tag } = firstWordOf(conversion, node.name);
  const isDynamic = node.name.type === 'SubExpression';
  return {
    kind: 'partial',
    tag,
    name: isDynamic
      ? operandOf(conversion, node.name)
      : { kind: 'literal', value: scalar('', unquoted(text), 'string') },
    block: node.program && statementsOf(conversion, node.program),
    subject: node.params[0] && operandOf(conversion, node.params[0]),
    parameters: (node.hash?.pairs ?? []).map((pair) => [
      wordFor(conversion, pair.key).text,
      operandOf(conversion, pair.value),
    ]),
    indent: node.program ? '' : node.indent,
  };
}

function statementsOf(conversion: Conversion, program: hbs.AST.Program | undefined): Statement[] {
  return (program?.body ?? []).flatMap((node): Statement | [] => {
    if (node.type === 'ContentStatement') return textOf(conversion, node as hbs.AST.ContentStatement);
    if (node.type === 'BlockStatement') return blockOf(conversion, node as hbs.AST.BlockStatement);
    if (node.type === 'DecoratorBlock') return inlineOf(conversion, node as hbs.AST.BlockStatement);
    if (node.type === 'PartialStatement' || node.type === 'PartialBlockStatement')
      return partialOf(conversion, node as hbs.AST.PartialStatement);
    if (node.type !== 'MustacheStatement') return [];
    const mustache = node as hbs.AST.MustacheStatement;
    return { kind: 'tag', tag: firstWordOf(conversion, mustache.path).tag, expression: callOf(conversion, mustache) };
  });
}
