import type {} from 'handlebars';
import { handlebars } from '../libraries';
import { suggest } from '../nearest';
import { error, type Problem } from '../problem';
import { placeOf, type Source } from '../source';
import { isName, isScopedName } from '../syntax/names';
import type { Tag } from '../syntax/scan';
import { scalar, type Scalar } from '../value';
import { HELPERS, type Helper } from './helpers';
import { translate, type Stretch, type Translation, type Word } from './translate';

export type Expression =
  | { readonly kind: 'literal'; readonly value: Scalar }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly helper: Helper; readonly args: readonly Expression[] };

export interface Block {
  readonly kind: 'block';
  readonly tag: Tag;
  readonly block: string;
  readonly subject: Expression;
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
  readonly otherwise: readonly Statement[];
}

export interface Partial {
  readonly kind: 'partial';
  readonly tag: Tag;
  readonly name: string;
  readonly subject: Expression | undefined;
  readonly parameters: readonly (readonly [string, Expression])[];
  readonly indent: string;
}

export type Statement =
  | (Stretch & { readonly kind: 'text' })
  | { readonly kind: 'tag'; readonly tag: Tag; readonly expression: Expression }
  | Block
  | Partial;

export interface Program {
  readonly statements: readonly Statement[];
  readonly problems: readonly Problem[];
}

/**
 * Handlebars gives the grammar and its white-space rules. Its compiler is not used: it generates code, escapes for
 * HTML, and cannot tell where in the output a value landed.
 */
export function parse(source: Source, tags: readonly Tag[]): Program {
  const translation = translate(source, tags);
  if (translation.problems.length) return { statements: [], problems: translation.problems };
  let tree: hbs.AST.Program;
  try {
    tree = handlebars().parse(translation.text) as hbs.AST.Program;
  } catch (cause) {
    const line = Number(/line (\d+)/.exec((cause as Error).message)?.[1] ?? 1);
    const tag = translation.tagAtLine(line);
    const hint = 'A tag holds a name, or a helper and its arguments; a call inside a call goes in parentheses.';
    return {
      statements: [],
      problems: [error('template-syntax', 'This tag cannot be read', { ...placeOf(source, tag?.start ?? 0), hint })],
    };
  }
  return convert(source, translation, tree);
}

function convert(source: Source, { words, stretches }: Translation, tree: hbs.AST.Program): Program {
  const problems: Problem[] = [];
  let nextStretch = 0;

  const wordFor = (id: string): Word => words[Number(id.slice(1))]!;

  function firstWord(node: hbs.AST.Node): Word {
    if (node.type === 'SubExpression') return firstWord((node as hbs.AST.SubExpression).path);
    return wordFor((node as hbs.AST.PathExpression).original);
  }

  function fail(tag: Tag, message: string, hint?: string): Expression {
    problems.push(error('template-syntax', message, { ...placeOf(source, tag.start), hint }));
    return { kind: 'name', name: '' };
  }

  function operand(node: hbs.AST.Node): Expression {
    if (node.type === 'SubExpression') return call(node as hbs.AST.SubExpression);
    const { text, tag } = firstWord(node);
    if (/^["']/.test(text)) return { kind: 'literal', value: scalar('', text.slice(1, -1), 'quoted') };
    if (/^-?\d+(?:\.\d+)?$/.test(text)) return { kind: 'literal', value: scalar('', text, 'plain') };
    if (text === 'true' || text === 'false') return { kind: 'literal', value: scalar('', text, 'boolean') };
    if (isName(text, false) || isScopedName(text, false)) return { kind: 'name', name: text };
    return fail(tag, 'An argument in this tag is neither a name, a number nor a quoted text');
  }

  function call(node: hbs.AST.SubExpression | hbs.AST.MustacheStatement): Expression {
    const { text: name, tag } = firstWord(node.path);
    if (!node.params.length && !node.hash) return operand(node.path);
    const helper = HELPERS.get(name);
    if (!helper) return fail(tag, `There is no helper called ${name}`, suggest(name, [...HELPERS.keys()]));
    if (node.hash || node.params.length < helper.least || node.params.length > helper.most) {
      return fail(tag, `${name} has the wrong arguments`, `Write it as: ${helper.usage}`);
    }
    return { kind: 'call', name, helper, args: node.params.map(operand) };
  }

  function text({ original, value }: hbs.AST.ContentStatement): Statement {
    const { from, to, tags } = stretches[nextStretch++]!;
    const before = original as unknown as string;
    const lead = before.includes('x') ? before.indexOf('x') - value.indexOf('x') : before.indexOf(value);
    return { kind: 'text', tags, from: from + lead, to: to - (before.length - lead - value.length) };
  }

  function block(node: hbs.AST.BlockStatement): Statement {
    const name = node.path.original;
    const first = node.params[0];
    const { tag } = first ? firstWord(first) : wordFor(node.hash?.pairs[0]?.key ?? node.program.blockParams[0]!);
    const hint = `A helper goes in parentheses: #${name} (eq a "b")`;
    return {
      kind: 'block',
      tag,
      block: name,
      subject:
        first && node.params.length === 1 && !node.hash
          ? operand(first)
          : fail(tag, `#${name} takes one argument`, hint),
      parameters: (node.program.blockParams ?? []).map((id) => wordFor(id).text),
      body: statements(node.program),
      otherwise: statements(node.inverse),
    };
  }

  function partial(node: hbs.AST.PartialStatement): Statement {
    const { text: name, tag } = firstWord(node.name);
    return {
      kind: 'partial',
      tag,
      name: name.replace(/^["']|["']$/g, ''),
      subject: node.params[0] && operand(node.params[0]),
      parameters: (node.hash?.pairs ?? []).map((pair) => [wordFor(pair.key).text, operand(pair.value)]),
      indent: node.indent,
    };
  }

  function statements(program: hbs.AST.Program | undefined): Statement[] {
    return (program?.body ?? []).flatMap((node): Statement | [] => {
      if (node.type === 'ContentStatement') return text(node as hbs.AST.ContentStatement);
      if (node.type === 'BlockStatement') return block(node as hbs.AST.BlockStatement);
      if (node.type === 'PartialStatement') return partial(node as hbs.AST.PartialStatement);
      if (node.type !== 'MustacheStatement') return [];
      const mustache = node as hbs.AST.MustacheStatement;
      return { kind: 'tag', tag: firstWord(mustache.path).tag, expression: call(mustache) };
    });
  }

  return { statements: statements(tree), problems };
}
