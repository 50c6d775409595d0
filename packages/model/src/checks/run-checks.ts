import { lacksKey, notice, type Notice, type Place, type Problem, type ProblemCode } from '@overmodel/text';
import type { Model } from '../catalog/model';
import { placeInFile } from '../documents/in-file';
import { compileExpression } from '../expressions/compile';
import { evaluate } from '../expressions/evaluate';
import { nameOfPath, undeclaredIn, type KnownNames } from '../expressions/operands';
import type { Refusal } from '../expressions/refusal';
import { IGNORED_HINT } from '../metadata/metadata';
import { leavesLockedOut } from '../resolve/resolution';
import { isStandIn } from '../resolve/stand-ins';
import type { Findings } from '../settings/annotations';
import { nameOf } from '../names/key-path';
import type { Annotation } from '../settings/setting';
import { checksIn, type Check, type NoCheck } from './read-checks';

/** A check that is false, or that cannot be worked out. It holds no value, since only `core` can mask one. */
export interface FailedCheck extends Check {
  readonly place: Place;
  /** The variable that has it. */
  readonly self: string;
  /** The names that it spells, and then those of the last values that a loop reached. */
  readonly operands: readonly string[];
  readonly refusal?: Refusal;
}

interface CheckResults extends Findings {
  readonly failed: FailedCheck[];
}

function ignored({ message, hint }: Pick<NoCheck, 'message' | 'hint'>, place: Place): Notice {
  const hints = [hint, IGNORED_HINT].filter(Boolean);
  return notice('ignored-metadata', `This check ${message}, so it cannot be run`, { ...place, hint: hints.join('\n') });
}

function skipped(variable: string, place: Place): Notice {
  const hint = 'To have it checked, run this where that can be read.';
  return notice('skipped-check', `This check needs ${variable}, which is not at hand, and is skipped`, {
    ...place,
    hint,
  });
}

const OUT_OF_REACH: readonly ProblemCode[] = ['command-not-allowed', 'command-failed', 'unreadable-source'];

function isSecretOutOfReach(model: Model, problem: Problem): boolean {
  const { code, variable: name = '' } = problem;
  const variable = model.variables.get(name);
  if (lacksKey(problem)) return true;
  return OUT_OF_REACH.includes(code) && variable !== undefined && model.isSecret(variable);
}

/** A caller's layer declares names too, and `--fake-secrets` stands in for those of a model dir that is not here. */
function namesKnownTo(model: Model): KnownNames {
  const { catalog, variables, lookup, use } = model;
  const declares = (name: string): boolean =>
    variables.has(name) || catalog.declares(name) || (leavesLockedOut(use.standIns) && isStandIn(lookup(name)));
  return { ...catalog, declares };
}

function runCheck(model: Model, known: KnownNames, annotation: Annotation, check: Check, results: CheckResults): void {
  const { name: self, layer } = annotation;
  const { rule } = check;
  const compiled = compileExpression(rule.text);
  const fault = compiled.ok ? undeclaredIn(compiled.value, { self }, known) : compiled.error;
  if (fault)
    results.notices.push(ignored(fault, placeInFile(layer.file, model.catalog.read(layer).text, rule, fault.offset)));
  if (fault || !compiled.ok) return;
  const { outcome, reached } = evaluate(compiled.value, model, { self });
  if (outcome.kind === 'answer' && outcome.holds) return;
  const place = rule.line ? { file: layer.file, line: rule.line } : { file: layer.file };
  if (outcome.kind === 'unreadable' && !outcome.problems.every((problem) => isSecretOutOfReach(model, problem)))
    return void results.problems.push(...outcome.problems);
  if (outcome.kind === 'unreadable' || outcome.kind === 'unknown')
    return void results.notices.push(skipped(outcome.variable || 'a secret', place));
  const names = [...compiled.value.paths.map((path) => nameOfPath(path, { self })), ...reached];
  const refusal = outcome.kind === 'refused' ? outcome.refusal : undefined;
  results.failed.push({ ...check, place, self, operands: [...new Set(names)], refusal });
}

/** The check of a list's item, or one that `each` gave a member, goes when that does. */
function isInForce({ variables }: Model, { name, path }: Annotation): boolean {
  return nameOf(path) === name || variables.get(name)?.removed === false;
}

/** Runs the checks of every layer of a model. */
export function runChecks(model: Model): CheckResults {
  const results: CheckResults = { failed: [], problems: [], notices: [] };
  const known = namesKnownTo(model);
  for (const annotation of model.annotations) {
    if (annotation.key !== 'checks' || !isInForce(model, annotation)) continue;
    for (const check of checksIn(annotation)) {
      if (check.ok) runCheck(model, known, annotation, check.value, results);
      else results.notices.push(ignored(check.error, { file: annotation.layer.file, line: check.error.line }));
    }
  }
  return results;
}
