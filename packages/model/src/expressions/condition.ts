// A `when`, of a document or of `files.yaml`: one name, which is judged as `#if` judges it, or an expression.
import { dottedName, isTrue, type Lookup } from '@overmodel/render';
import { error, failure, notice, type Place, type Result, type ScalarNode, success } from '@overmodel/text';
import type { Findings } from '../settings/annotations';
import { compileExpression, type Expression, LOST_BANG } from './compile';
import { evaluate, type Outcome, type Values } from './evaluate';
import { TOO_MUCH_WORK } from './evaluation';
import { nameOfPath, type Standpoint } from './operands';
import type { ExpressionFault } from './translate';

export type Condition =
  { readonly kind: 'name'; readonly name: string } | { readonly kind: 'expression'; readonly expression: Expression };

/** A name may have signs that CEL has no place for, as `my-svc.on` and `images[name=web].debug` do. */
const isName = (text: string): boolean =>
  /^[^\s{}<>!]+$/.test(text) && !/[=&|()"'?]|^(?:true|false)$/.test(text.replace(/\[[^[\]]*\]/g, ''));

/** `declares` tells `rules.debug` as a variable, which it was before there were expressions, from the rule. */
export function readCondition(
  { text, lostBang }: Pick<ScalarNode, 'text' | 'lostBang'>,
  declares: (name: string) => boolean,
): Result<Condition, ExpressionFault> {
  if (lostBang) return failure(LOST_BANG);
  const name = text.trim();
  const hasRoot = /^(?:self|model|rules)\b(?!-)/.test(name);
  if (isName(name) && (!hasRoot || declares(dottedName(name)))) return success({ kind: 'name', name });
  const compiled = compileExpression(text);
  return compiled.ok ? success({ kind: 'expression', expression: compiled.value }) : failure(compiled.error);
}

/** The names that it reads, as tags would spell them. */
export function namesInCondition(condition: Condition, standpoint: Standpoint): string[] {
  if (condition.kind === 'name') return [dottedName(condition.name)];
  return condition.expression.paths.map((path) => nameOfPath(path, standpoint));
}

/** Nothing if it is more than one name. */
export function soleNameOf(condition: Condition, standpoint: Standpoint): string | undefined {
  const [name] = namesInCondition(condition, standpoint);
  if (condition.kind === 'name') return name;
  const { paths, text } = condition.expression;
  return text.slice(paths[0]?.start, paths[0]?.end) === text.trim() ? name : undefined;
}

function outcomeOf(condition: Condition, model: Values, standpoint: Standpoint, lookup: Lookup): Outcome {
  const sole = soleNameOf(condition, standpoint);
  if (condition.kind === 'expression' && sole === undefined)
    return evaluate(condition.expression, model, standpoint, lookup).outcome;
  const variable = sole ?? '';
  const found = lookup(variable);
  if (found.kind === 'failed') return { kind: 'unreadable', variable, problems: found.problems };
  return { kind: 'answer', holds: isTrue(found) };
}

interface Judging extends Standpoint, Findings {
  readonly place: Place;
  readonly lookup?: Lookup;
}

/** One that cannot be judged does not hold, and says why. */
export function judgeCondition(condition: Condition, model: Values, judging: Judging): boolean {
  const { place, problems, notices, lookup = model.lookup } = judging;
  const outcome = outcomeOf(condition, model, judging, lookup);
  if (outcome.kind === 'answer') return outcome.holds;
  if (outcome.kind === 'unreadable') problems.push(...outcome.problems);
  else if (outcome.kind === 'refused') {
    const { refusal } = outcome;
    const code = refusal === TOO_MUCH_WORK ? 'limit' : 'bad-expression';
    problems.push(error(code, `This \`when\` ${refusal.message}`, { ...place, hint: refusal.hint }));
  } else if (model.use.standIns !== 'sources') {
    const message = `This \`when\` needs ${outcome.variable}, which is not at hand, and counts as false`;
    notices.push(
      notice('skipped-check', message, { ...place, hint: 'To have it judged, run this where that can be read.' }),
    );
  }
  return false;
}
