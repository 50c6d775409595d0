import {
  configsThatTake,
  differenceBetween,
  openForAllRules,
  openModel,
  optionalConfigDirs,
  type AllRulesOptions,
  type Difference,
} from '@overmodel/core';
import { ruleTexts, withContinued } from '@overmodel/model';
import { conclude, isError, type Report } from '@overmodel/text';

export interface CompareReport extends Report, Difference {
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** The apps whose matrix lacks one of the two sides, if there are any. */
  readonly skippedApps?: readonly string[];
}

/** What differs between two sets of rules. The run's own rules hold for both, unless a side gives that name too. */
export function compare(options: AllRulesOptions, from: readonly string[], to: readonly string[]): CompareReport {
  const { workspace } = openForAllRules(options);
  const nameOf = (rule: string): string => rule.replace(/=.*/s, '');
  const sides = [from, to].map((texts) => {
    const rules = texts.flatMap((text) =>
      withContinued(text.split(/\s*,\s*|\s+(?=[^\s=]+=)/), workspace.project.declared),
    );
    const shared = workspace.project.given.filter((rule) => !rules.map(nameOf).includes(nameOf(rule)));
    return openModel(workspace, undefined, [...rules, ...shared]);
  });
  const problems = sides.flatMap((side) => side.problems);
  const [one, other] = sides.map(({ model }) => model);
  if (!one || !other || problems.some(isError)) return { ...conclude(problems), from, to, variables: [], targets: [] };

  // A matrix that has only one of the two sides has nothing to compare.
  const all = optionalConfigDirs(workspace);
  const configs = all.filter((config) =>
    [one, other].every(({ rules }) => configsThatTake(workspace, [config], rules).length),
  );
  const skippedApps = all.filter((config) => !configs.includes(config)).flatMap(({ app }) => app.declared?.name ?? []);
  const { before, after, difference } = differenceBetween(
    { workspace, configs: configsThatTake(workspace, configs, one.rules), rules: one.rules },
    { workspace, configs: configsThatTake(workspace, configs, other.rules), rules: other.rules },
    { standIns: options.fakeSecrets ? 'secrets' : 'unreadable' },
  );
  const report = conclude([...problems, ...before.problems, ...after.problems], workspace.project, {
    withheld: [...before.notices, ...after.notices],
  });
  return {
    ...report,
    from: ruleTexts(one.rules),
    to: ruleTexts(other.rules),
    ...difference,
    ...(skippedApps.length && { skippedApps }),
  };
}
