import {
  filesOf,
  hashOf,
  locatorIn,
  matrixValuesOf,
  recordedConfigDir,
  recordedRules,
  rulesOfCombination,
  type ChosenOutput,
  type CommittedEntry,
  type Known,
  type LocalEntry,
  type Project,
  type Workspace,
} from '@overmodel/core';
import {
  givesRule,
  hasAllRules,
  ruleSetKey,
  withImplied,
  withoutImplied,
  type Declared,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { groupsOf, isError, once } from '@overmodel/text';
import type { Checkout } from './checkout';

/** The targets that were last written under one set of rules. */
export interface RuleGroup {
  readonly rules: RuleSet;
  readonly paths: Set<string>;
}

/** The entry that made the file as it is. If none did, this checkout's own, unless git has brought a newer one. */
function entryFor({ local, committed }: Known, hash: string | undefined): LocalEntry | CommittedEntry | undefined {
  if (local && local.outputs[0]?.hash === hash) return local;
  const isOurs = local && committed.every((line) => local.outputs.some((output) => output.hash === line.hash));
  return committed.find((line) => line.hash === hash) ?? (isOurs ? local : committed.at(-1));
}

const isPassedOnTo = ({ app }: ChosenOutput, { name }: Rule): boolean => !app.declared?.matrix?.names.includes(name);

/** The rules that were passed on to an output of a matrix when it was written, and that it has no value for today. */
export function lackingRules({ declared }: Project, checkout: Checkout, output: ChosenOutput): RuleSet {
  const values = matrixValuesOf(output);
  const recorded = recordedGroups(checkout).find(({ rules }) => hasAllRules(rules, values));
  return withoutImplied(recorded?.rules ?? [], declared).filter(
    (rule) => isPassedOnTo(output, rule) && !givesRule(output.rules, rule.name),
  );
}

/** An output of a matrix, with the rules that it lacks. Its own rules stay as they are today. */
export function withRecordedRules(
  { project, catalog }: Workspace,
  checkout: Checkout,
  output: ChosenOutput,
): ChosenOutput {
  const lacking = lackingRules(project, checkout, output);
  if (!lacking.length) return output;
  const { rules, problems } = rulesOfCombination(project, catalog.layers, matrixValuesOf(output), [
    ...withoutImplied(output.rules, project.declared).filter((rule) => isPassedOnTo(output, rule)),
    ...lacking,
  ]);
  return { ...output, rules, problems: problems.filter(isError) };
}

/** The entry of each file and part. One that is recorded under several sets of rules is read, to tell which holds. */
function entriesInForce({ record, survey }: Checkout): (LocalEntry | CommittedEntry)[] {
  const { known } = record;
  const isDisputed = (one: Known): boolean => recordedRules(one).length > 1;
  const disputed = [...known].filter(([, one]) => isDisputed(one)).map(([owned]) => owned);
  const locate = once(() => locatorIn(survey({ files: filesOf(disputed) }), record));
  return [...known].flatMap(([owned, one]) => {
    const found = isDisputed(one) ? locate()(owned) : undefined;
    const existing = found?.ok ? found.value.existing : undefined;
    return entryFor(one, existing && hashOf(existing.bytes)) ?? [];
  });
}

/** The recorded targets of an app, by their rules. The first group also stands for templates that were never applied. */
export function recordedGroups(checkout: Checkout): RuleGroup[] {
  const { app, record } = checkout;
  const configDir = recordedConfigDir(app);
  const last = record.applied.find((one) => one.configDir === configDir)?.rules;
  const entries = entriesInForce(checkout);
  const own = entries.filter((entry) => entry.configDir === configDir);
  // A config dir of which nothing is known may lie elsewhere than it did for whoever committed the record.
  const isStranger = !own.length && !last && !app.declared;
  const judged = isStranger ? entries.filter(({ owned }) => record.known.get(owned)?.committed.length) : own;
  const groups = groupsOf(judged, ({ rules }) => ruleSetKey(rules))
    .map((group): RuleGroup => ({ rules: group[0].rules, paths: new Set(group.map(({ owned }) => owned.path)) }))
    .sort((a, b) => b.paths.size - a.paths.size);
  if (!last) return groups;
  // Rules under which nothing is recorded any more are past, unless they are all that is known.
  if (!groups.length) return [{ rules: last, paths: new Set() }];
  const isLatest = ({ rules }: RuleGroup): boolean => ruleSetKey(rules) === ruleSetKey(last);
  return [...groups.filter(isLatest), ...groups.filter((group) => !isLatest(group))];
}

/** Recorded rules, with what they imply today. */
export function asOfToday(rules: RuleSet, declared: Declared): RuleSet {
  if (!declared.some(({ implies }) => implies)) return rules;
  return withImplied(withoutImplied(rules, declared), declared).rules;
}
