import { addText, addUnclosed, addValue, report, reportAbsent, type Draft } from '../draft';
import { LIMITS, TARGET_TOO_BIG, thousands } from '../limits';
import { nearest } from '../nearest';
import { error, warning, type Problem } from '../problem';
import type { Source } from '../source';
import type { Tag } from '../syntax/scan';
import type { Template } from '../template';
import { isTrue, isValue, scalar, type Found, type Lookup } from '../value';
import type { Block, Expression, Partial, Statement } from './parse';
import { resolve, type Scope } from './scope';
import type { Stretch } from './translate';

export interface Partials {
  names(): readonly string[];
  get(name: string): Template | Problem | undefined;
}

/** Where a statement runs. */
interface Frame {
  readonly source: Source;
  readonly scope: Scope | undefined;
  readonly repeated: boolean;
  /** What a partial that stands alone on its line puts before each of its own lines. */
  readonly indent: string;
  readonly depth: number;
}

const NO_PARAMETERS: ReadonlyMap<string, Found> = new Map();

/** Drafts a template that has logic. */
export function run(draft: Draft, template: Template, lookup: Lookup, partials: Partials | undefined): void {
  let steps = 0;
  let length = 0;
  let stopped = false;
  let atLineStart = true;

  function stop(frame: Frame, offset: number, message: string): void {
    if (!stopped) report(draft, frame.source, offset, error('limit', message));
    stopped = true;
  }

  function step(frame: Frame, offset: number): boolean {
    if (frame.repeated && ++steps > LIMITS.loopSteps) {
      stop(frame, offset, `Loops and partials are past the limit of ${thousands(LIMITS.loopSteps)} steps`);
    } else if (length > LIMITS.targetBytes) {
      stop(frame, offset, TARGET_TOO_BIG);
    }
    return !stopped;
  }

  /** In a condition, an undeclared name is only a warning, and counts as having no value. */
  function evaluate(expression: Expression, frame: Frame, condition?: Tag): Found {
    if (expression.kind === 'literal') return expression.value;
    if (expression.kind === 'call') {
      const inner = expression.helper.acceptsUnset ? condition : undefined;
      return expression.helper.call(expression.args.map((arg) => () => evaluate(arg, frame, inner)));
    }
    const found = resolve(expression.name, frame.scope, lookup);
    if (found.kind !== 'missing' || !condition) return found;
    const { message, hint = 'Declare it in the model, with no value if it is optional.' } = found.describe();
    const problem = warning('undefined-variable', `${message}, so it counts as false`, { hint, variable: found.name });
    report(draft, frame.source, condition.start, problem);
    return { ...found, kind: 'unset' };
  }

  function writeText(frame: Frame, from: number, to: number, text = frame.source.text.slice(from, to)): void {
    if (!text) return;
    const indented = frame.indent
      ? (atLineStart ? frame.indent : '') + text.replace(/\n(?!$)/g, `\n${frame.indent}`)
      : text;
    addText(draft, frame.source, from, to, frame.repeated, indented);
    length += indented.length;
    atLineStart = text.endsWith('\n');
  }

  function writeTag(tag: Tag, expression: Expression, frame: Frame): void {
    if (tag.kind === 'text') return writeText(frame, tag.start, tag.end, tag.body);
    if (atLineStart) addText(draft, frame.source, tag.start, tag.start, frame.repeated, frame.indent);
    atLineStart = false;
    const found = evaluate(expression, frame);
    if (tag.kind === 'unclosed') return addUnclosed(draft, frame.source, tag, found, frame.repeated);
    const raw = tag.raw || (expression.kind === 'call' && expression.name === 'raw');
    addValue(draft, frame.source, tag, found, raw, frame.repeated);
    if (found.kind === 'scalar') length += found.text.length;
    else if (isValue(found)) steps += frame.repeated ? (found.kind === 'list' ? found.items : found.members).length : 0;
  }

  function writeStretch({ from, to, tags }: Stretch, frame: Frame): void {
    let done = from;
    for (const tag of tags) {
      if (!step(frame, tag.start)) return;
      writeText(frame, done, tag.start);
      writeTag(tag, { kind: 'name', name: tag.body }, frame);
      done = tag.end;
    }
    writeText(frame, done, to);
  }

  function runLoop(block: Block, found: Found, frame: Frame): void {
    if (!isValue(found)) return reportAbsent(draft, frame.source, block.tag, found);
    const members = found.kind === 'list' ? found.items : found.members;
    if (!members) {
      const hint = 'Make it a list in the model, or give it `type: list` to split it at commas.';
      const problem = error('wrong-argument', `#each needs a list or group, but ${found.name} is one value`, { hint });
      return report(draft, frame.source, block.tag.start, problem);
    }
    if (!members.length) return runAll(block.otherwise, frame);
    const loop = { members, fields: new Map<string, boolean>() };
    for (const [index, member] of members.entries()) {
      const subject = member.read();
      const parameters = bind(block.parameters, [subject, scalar('@key', member.key, 'quoted')]);
      const inner = { ...frame, repeated: true, scope: { outer: frame.scope, subject, parameters, loop, index } };
      if (!step(inner, block.tag.start)) return;
      runAll(block.body, inner);
    }
  }

  function runBlock(block: Block, outer: Frame): void {
    const frame = { ...outer, depth: outer.depth + 1 };
    if (block.block === 'each') return runLoop(block, evaluate(block.subject, frame), frame);
    const subject = evaluate(block.subject, frame, block.tag);
    if (subject.kind === 'failed' || subject.kind === 'missing')
      return reportAbsent(draft, frame.source, block.tag, subject);
    const holds = isTrue(subject) || (block.block === 'with' && isValue(subject) && Boolean(subject.members?.length));
    if (holds === (block.block === 'unless')) return runAll(block.otherwise, frame);
    if (block.block !== 'with') return runAll(block.body, frame);
    runAll(block.body, {
      ...frame,
      scope: { outer: frame.scope, subject, parameters: bind(block.parameters, [subject]) },
    });
  }

  function runPartial({ name, tag, subject, parameters, indent }: Partial, frame: Frame): void {
    const partial = partials?.get(name);
    if (!partial) {
      const near = nearest(name, partials?.names() ?? []);
      const hint = near ? `Did you mean ${near}?` : "Partials are the files in the config dir's partials/ folder.";
      return report(
        draft,
        frame.source,
        tag.start,
        error('undefined-partial', `There is no partial called ${name}`, { hint }),
      );
    }
    if ('code' in partial) return report(draft, frame.source, tag.start, partial);
    if (frame.depth >= LIMITS.depth) {
      return stop(frame, tag.start, `The partial ${name} nests past the limit of ${LIMITS.depth} levels`);
    }
    const scope = {
      outer: frame.scope,
      subject: subject && evaluate(subject, frame),
      parameters: new Map(parameters.map(([key, expression]) => [key, evaluate(expression, frame)])),
    };
    if (scope.subject && !isValue(scope.subject)) return reportAbsent(draft, frame.source, tag, scope.subject);
    runTemplate(partial, {
      source: partial,
      scope,
      repeated: true,
      indent: frame.indent + indent,
      depth: frame.depth + 1,
    });
  }

  function runAll(statements: readonly Statement[], frame: Frame): void {
    for (const statement of statements) {
      if (!step(frame, statement.kind === 'text' ? statement.from : statement.tag.start)) return;
      if (statement.kind === 'text') writeStretch(statement, frame);
      else if (statement.kind === 'tag') writeTag(statement.tag, statement.expression, frame);
      else if (statement.kind === 'block') runBlock(statement, frame);
      else runPartial(statement, frame);
    }
  }

  function runTemplate(one: Template, frame: Frame): void {
    const { statements, problems } = one.program();
    for (const problem of problems) report(draft, one, 0, problem);
    if (!problems.length) runAll(statements, frame);
  }

  runTemplate(template, { source: template, scope: undefined, repeated: false, indent: '', depth: 0 });
}

function bind(names: readonly string[], values: readonly Found[]): ReadonlyMap<string, Found> {
  if (!names.length) return NO_PARAMETERS;
  return new Map(names.slice(0, values.length).map((name, index) => [name, values[index]!]));
}
