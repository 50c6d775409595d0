// What the checks, `final` and `when` say of the project as an edit would leave it.
import {
  describeRules,
  runChecks,
  selectLayers,
  type FailedCheck,
  type Layer,
  type Model,
  type RuleSet,
} from '@overmodel/model';
import { getOrAdd, type Notice, type Problem, type ProblemCode, someOf } from '@overmodel/text';
import { problemOfCheck } from '../project/checks';
import { textOf } from '../project/values/assignments';
import { readVariable } from '../project/values/read-values';
import { type Workspace } from '../project/workspace';
import { everyRuleSet } from '../wanted/coverage';
import { modelUnderFlags } from './choose-layer';
import { type Editing } from './edit-project';

const GUARDING_KEYS = ['checks', 'final', 'when'];
const OF_LAYERS: readonly ProblemCode[] = ['final-value', 'cycle', 'bad-expression'];

/** With the values, so that a check which failed before counts as new once it fails on another value. */
function keyOfFailure(model: Model, { place, rule, self, operands }: FailedCheck): string {
  const values = operands
    .map((name) => readVariable(model, name))
    .map((data) => data.kind !== 'failed' && textOf(data));
  return JSON.stringify([place.file, self, rule.text, values]);
}

/** Lines move, so they are no part of what makes a problem the same one. */
const keyOfProblem = ({ file, message }: Problem | Notice): string => `${file}\0${message.replace(/:\d+/g, '')}`;

function newProblemsUnder(before: Workspace, after: Workspace, rules: RuleSet, editing: Editing): Problem[] {
  const modelIn = (workspace: Workspace): Model =>
    workspace.modelFor(rules, { standIns: 'unreadable', anyRules: true });
  const now = modelIn(after);
  const ofLayers = now.problems.filter(({ code }) => OF_LAYERS.includes(code));
  const { failed, notices } = runChecks(now);
  editing.notices.push(...notices.filter(({ code }) => code === 'skipped-check'));
  const ignored = [...notices, ...now.layerNotices].filter(({ code }) => code === 'ignored-metadata');
  if (!ofLayers.length && !failed.length && !ignored.length) return [];
  const was = modelIn(before);
  const earlier = runChecks(was);
  const standing = new Set([
    ...[...was.problems, ...was.layerNotices, ...earlier.notices].map(keyOfProblem),
    ...earlier.failed.map((one) => keyOfFailure(was, one)),
  ]);
  editing.notices.push(...ignored.filter((one) => !standing.has(keyOfProblem(one))));
  return [
    ...ofLayers.filter((problem) => !standing.has(keyOfProblem(problem))),
    ...failed.filter((one) => !standing.has(keyOfFailure(now, one))).map((one) => problemOfCheck(after, now, one)),
  ];
}

/** Under every set of rules that has an edited layer. What was wrong before, and is untouched, does not stop another repair. */
export function brokenByEdit(editing: Editing, edited: readonly Layer[]): Problem[] {
  const { workspace: before } = editing;
  if (!before.union().annotations.some(({ key }) => GUARDING_KEYS.includes(key))) return [];
  const after = editing.reopen();
  for (const [message, plaintext] of editing.plaintexts) after.sources.remember(message, plaintext);
  const hasEdited = (rules: RuleSet): boolean => selectLayers(edited, rules, after.project.declared).length > 0;
  const reached = everyRuleSet(after, []).filter(hasEdited);
  const causes = new Map<string, { readonly problem: Problem; readonly under: string[] }>();
  for (const rules of reached.length ? reached : edited.map((layer) => modelUnderFlags(after, layer.rules).rules)) {
    for (const problem of newProblemsUnder(before, after, rules, editing))
      getOrAdd(causes, keyOfProblem(problem) + problem.hint, () => ({ problem, under: [] })).under.push(
        describeRules(rules),
      );
  }
  return [...causes.values()].map(({ problem, under }) => {
    const where = under.length < reached.length ? `With this change, it affects: ${someOf(under, 5, '; ')}` : '';
    const hint = [problem.hint, where, problem.severity === 'error' && 'Nothing was changed.']
      .filter(Boolean)
      .join('\n');
    return { ...problem, hint };
  });
}
