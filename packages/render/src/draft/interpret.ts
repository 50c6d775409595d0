import {
  error,
  failure,
  LIMITS,
  nearest,
  notice,
  PAST,
  placeOf,
  success,
  type Problem,
  type Result,
} from '@overmodel/text';
import type { Tag } from '../syntax/scan';
import {
  PARTIAL_BLOCK,
  type BlockStatement,
  type Expression,
  type PartialStatement,
  type Statement,
  type TextStatement,
} from '../syntax/statements';
import { programOf, type Template } from '../syntax/template';
import { isTrue, isValue, orBinary, scalar, type Found, type Lookup } from '../values/value';
import {
  addIfDeclared,
  addText,
  addUnclosed,
  addValue,
  report,
  reportAbsent,
  reportForeign,
  type Draft,
} from './draft';
import {
  evaluate,
  evaluateOrRoot,
  stopAtLimit,
  takeStep,
  withInlinePartials,
  type Body,
  type Frame,
  type Partials,
  type Run,
} from './run';
import { loopMembers, type Scope } from './scope';

const NO_PARAMETERS: ReadonlyMap<string, Found> = new Map();

/** Drafts a template that has logic. */
export function interpret(
  draft: Draft,
  template: Template,
  lookup: Lookup,
  partials: Partials | undefined,
  scope?: Scope,
): void {
  const run: Run = { draft, lookup, partials, steps: 0, length: 0, stopped: false, atLineStart: true };
  const statements = statementsIn(draft, template);
  runAll(statements, {
    run,
    source: template,
    scope,
    repeated: false,
    indent: '',
    depth: 0,
    inline: new Map(),
    partialBlock: undefined,
  });
}

/** None, and a problem, if the template cannot be read. */
function statementsIn(draft: Draft, template: Template): readonly Statement[] {
  const foreign = template.tags.filter(({ kind }) => kind === 'foreign');
  const { statements, problems } = programOf(template);
  for (const tag of foreign) reportForeign(draft, template, tag);
  for (const problem of problems) report(draft, template, 0, problem);
  if (foreign.length || problems.length) return [];
  return statements;
}

function withInline(statements: readonly Statement[], frame: Frame): Frame {
  const inline = withInlinePartials(statements, frame.source, frame.inline);
  return inline === frame.inline ? frame : { ...frame, inline };
}

function runAll(statements: readonly Statement[], outer: Frame): void {
  const frame = withInline(statements, outer);
  for (const statement of statements) {
    if (!takeStep(frame, statement.kind === 'text' ? statement.start : statement.tag.start)) return;
    if (statement.kind === 'text') runText(statement, frame);
    else if (statement.kind === 'tag') writeTag(statement.tag, statement.expression, frame);
    else if (statement.kind === 'block') runBlock(statement, { ...frame, depth: frame.depth + 1 });
    else if (statement.kind === 'partial') runPartial(statement, frame);
  }
}

function writeText(frame: Frame, from: number, to: number, text = frame.source.text.slice(from, to)): void {
  if (!text) return;
  const { run, indent } = frame;
  let indented = text;
  if (indent) indented = text.replace(/\n(?!$)/g, `\n${indent}`);
  if (run.atLineStart) indented = indent + indented;
  addText(run.draft, frame.source, from, to, frame.repeated, indented);
  run.length += indented.length;
  run.atLineStart = text.endsWith('\n');
}

function writeTag(tag: Tag, expression: Expression, frame: Frame): void {
  if (tag.kind === 'text') return writeText(frame, tag.start, tag.end, tag.body);
  const { run, source, repeated } = frame;
  if (run.atLineStart) addText(run.draft, source, tag.start, tag.start, repeated, frame.indent);
  run.atLineStart = false;
  const found = evaluate(expression, frame);
  if (tag.kind === 'unclosed') return addUnclosed(run.draft, source, tag, found, repeated);
  if (tag.kind === 'if-declared') return addIfDeclared(run.draft, source, tag, found, repeated);
  if (tag.mayBeText && namesNothing(found)) return writeAsText(tag, frame);
  const raw = tag.raw || (expression.kind === 'call' && expression.name === 'raw');
  addValue(run.draft, source, tag, found, raw, repeated);
  if (found.kind === 'scalar') run.length += found.text.length;
  else if (isValue(found) && repeated) run.steps += (found.kind === 'list' ? found.items : found.members).length;
}

function namesNothing(found: Found): boolean {
  return (
    found.kind === 'missing' ||
    (found.kind === 'failed' && found.problems.some(({ code, file }) => code === 'undefined-variable' && !file))
  );
}

function writeAsText(tag: Tag, frame: Frame): void {
  const hint = 'If it is a tag, correct its names. If it is text, write its start as <<"<<">>.';
  frame.run.draft.notices.push(
    notice('unresolved-tag', 'This looks like a call of a helper, but names no variable, and is left as text', {
      ...placeOf(frame.source, tag.start),
      hint,
    }),
  );
  writeText(frame, tag.start, tag.end);
}

function runText({ start, end, tags }: TextStatement, frame: Frame): void {
  let done = start;
  for (const tag of tags) {
    if (!takeStep(frame, tag.start)) return;
    writeText(frame, done, tag.start);
    writeTag(tag, { kind: 'name', name: tag.body, start: tag.start }, frame);
    done = tag.end;
  }
  writeText(frame, done, end);
}

function runLoop(block: BlockStatement, found: Found, frame: Frame): void {
  const { draft } = frame.run;
  if (!isValue(found)) return reportAbsent(draft, frame.source, block.tag, found);
  const members = loopMembers(found);
  if (!members) {
    const hint = 'Make it a list in the model, or give it `type: list` to split it at commas.';
    const problem = error('wrong-argument', `#each needs a list or group, but ${found.name} is one value`, { hint });
    return report(draft, frame.source, block.tag.start, problem);
  }
  if (!members.length) return runAll(block.otherwise, frame);
  const fields = new Map<string, boolean>();
  for (const [index, { key, read }] of members.entries()) {
    const subject = read();
    const parameters = bind(block.parameters, [subject, scalar('@key', key, 'quoted')]);
    const scope = { outer: frame.scope, subject, parameters, turn: { key, index, members, fields } };
    const inner = { ...frame, repeated: true, scope };
    if (!takeStep(inner, block.tag.start)) return;
    runAll(block.body, inner);
  }
}

function runBlock(block: BlockStatement, frame: Frame): void {
  if (block.block === 'each') return runLoop(block, evaluate(block.subject, frame), frame);
  const subject = orBinary(evaluate(block.subject, frame, block.tag));
  if (subject.kind === 'failed' || subject.kind === 'missing')
    return reportAbsent(frame.run.draft, frame.source, block.tag, subject);
  const holds = isTrue(subject) || (block.block === 'with' && isValue(subject) && Boolean(subject.members?.length));
  if (holds === (block.block === 'unless')) return runAll(block.otherwise, frame);
  if (block.block !== 'with') return runAll(block.body, frame);
  runAll(block.body, {
    ...frame,
    scope: { outer: frame.scope, subject, parameters: bind(block.parameters, [subject]) },
  });
}

function undefinedPartial(name: string, partials: Partials | undefined): Problem {
  const near = nearest(name, partials?.names() ?? []);
  const hint = near ? `Did you mean ${near}?` : "Partials are the files in the config dir's partials/ folder.";
  return error('undefined-partial', `There is no partial called ${name}`, { hint });
}

function findPartial(name: string, { run, inline, partialBlock }: Frame): Result<Body> | undefined {
  const known = name === PARTIAL_BLOCK ? partialBlock : inline.get(name);
  if (known) return success(known);
  const file = run.partials?.get(name);
  if (!file?.ok) return file;
  return success({ source: file.value, statements: statementsIn(run.draft, file.value) });
}

/** A partial block's own content stands in for a partial that is not there. */
function fallBack(inside: Body | undefined, name: string, { partials }: Run): Result<Body> {
  if (inside) return success(inside);
  return failure(undefinedPartial(name, partials));
}

function runPartial(statement: PartialStatement, frame: Frame): void {
  const { tag, subject, parameters, indent, block } = statement;
  const { run, source, depth } = frame;
  const name = evaluate(statement.name, frame);
  if (!isValue(name)) return reportAbsent(run.draft, source, tag, name);
  const shown = name.kind === 'scalar' && !name.secret ? name.text : `by the value of ${name.name}`;
  const inside = block && { source, statements: block, outer: frame };
  const partial = (name.kind === 'scalar' && findPartial(name.text, frame)) || fallBack(inside, shown, run);
  if (!partial.ok) return report(run.draft, source, tag.start, partial.error);
  if (depth >= LIMITS.depth) return stopAtLimit(frame, tag.start, `The partial ${shown} nests ${PAST.depth}`);
  const scope = {
    outer: frame.scope,
    subject: subject && evaluateOrRoot(subject, frame),
    parameters: new Map(parameters.map(([key, expression]) => [key, evaluate(expression, frame)])),
  };
  if (scope.subject && !isValue(scope.subject)) return reportAbsent(run.draft, source, tag, scope.subject);
  const body = partial.value;
  const partialBlock = body.outer ? body.outer.partialBlock : (inside ?? frame.partialBlock);
  const { inline } = withInline(block ?? [], frame);
  runAll(body.statements, {
    run,
    source: body.source,
    scope,
    repeated: true,
    indent: frame.indent + indent,
    depth: depth + 1,
    inline,
    partialBlock,
  });
}

function bind(names: readonly string[], values: readonly Found[]): ReadonlyMap<string, Found> {
  if (!names.length) return NO_PARAMETERS;
  const bound = new Map<string, Found>();
  for (const [index, name] of names.entries()) if (values[index]) bound.set(name, values[index]);
  return bound;
}
