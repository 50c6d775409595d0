import {
  filePathOf,
  hashOf,
  matrixValuesOf,
  recordedConfigDir,
  recordedRules,
  rulesFrom,
  rulesOfCombination,
  ruleTexts,
  withParts,
  type ChosenOutput,
  type CommittedEntry,
  type Known,
  type LocalEntry,
  type Workspace,
} from '@overmodel/core';
import type { Rule } from '@overmodel/model';
import { getOrAdd, isError } from '@overmodel/text';
import type { Checkout } from './checkout';

/** The targets that were last written under one set of rules. */
export interface RuleGroup {
  readonly rules: readonly string[];
  readonly paths: Set<string>;
}

/** The entry that made the file as it is. If none did, this checkout's own, unless git has brought a newer one. */
function entryFor({ local, committed }: Known, hash: string | undefined): LocalEntry | CommittedEntry | undefined {
  if (local && local.outputs[0]?.hash === hash) return local;
  const isOurs = local && committed.every((line) => local.outputs.some((output) => output.hash === line.hash));
  return committed.find((line) => line.hash === hash) ?? (isOurs ? local : committed.at(-1));
}

/** An output of a matrix, with the rules that were passed on to it when it was written. Its own rules stay as they are today. */
export function withRecordedRules(
  { project, catalog }: Workspace,
  checkout: Checkout,
  output: ChosenOutput,
): ChosenOutput {
  const values = matrixValuesOf(output);
  const recorded = recordedGroups(checkout).find(({ rules }) =>
    ruleTexts(values).every((value) => rules.includes(value)),
  );
  const isPassedOn = ({ name }: Rule): boolean => !output.app.declared?.matrix?.has(name);
  const lacking = rulesFrom(recorded?.rules ?? []).filter(
    (rule) => isPassedOn(rule) && !output.rules.some(({ name }) => name === rule.name),
  );
  if (!lacking.length) return output;
  const { rules, problems } = rulesOfCombination(project, catalog.layers, values, [
    ...output.rules.filter(isPassedOn),
    ...lacking,
  ]);
  return { ...output, rules, problems: problems.filter(isError) };
}

/** The recorded targets of an app, by their rules. The first group also stands for templates that were never applied. */
export function recordedGroups({ app, record, locator }: Checkout): RuleGroup[] {
  const { applied, known } = record;
  const configDir = recordedConfigDir(app);
  const last = applied.find((one) => one.configDir === configDir)?.rules;
  const disputed = new Set([...known].flatMap(([path, one]) => (recordedRules(one).length > 1 ? path : [])));
  const locate = withParts(locator)([...disputed]);
  const entries = [...known].flatMap(([path, one]) => {
    const found = disputed.has(path) ? locate(path) : undefined;
    const existing = found?.ok ? found.value.existing : undefined;
    return entryFor(one, existing && hashOf(existing.bytes)) ?? [];
  });
  const own = entries.filter((entry) => entry.configDir === configDir);
  const groups = new Map<string, RuleGroup>();
  for (const { rules, path } of own.length || last || app.declared
    ? own
    : entries.filter((entry) => known.get(entry.path)?.committed.length))
    getOrAdd(groups, rules.join('\0'), () => ({ rules, paths: new Set<string>() })).paths.add(filePathOf(path));
  const commonestFirst = [...groups.values()].sort((a, b) => b.paths.size - a.paths.size);
  // Rules under which nothing is recorded any more are past, unless they are all that is known.
  const latest =
    last && (groups.get(last.join('\0')) ?? (groups.size ? undefined : { rules: last, paths: new Set<string>() }));
  return latest ? [latest, ...commonestFirst.filter((group) => group !== latest)] : commonestFirst;
}
