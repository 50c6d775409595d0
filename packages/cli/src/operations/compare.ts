import { isError } from '@overmodel/render';
import { ruleTexts } from '../project/rule-text';
import { openModel } from '../project/workspace';
import { conclude, type Report } from '../report';
import { differenceBetween, type Difference } from './difference';
import { openSurvey, optionalConfigDirs, type SurveyOptions } from './survey';

export interface CompareReport extends Report, Difference {
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** What differs between two sets of rules. The run's own rules hold for both, unless a side gives that name too. */
export function compare(options: SurveyOptions, from: readonly string[], to: readonly string[]): CompareReport {
  const { workspace } = openSurvey(options);
  const nameOf = (rule: string): string => rule.split('=')[0]!;
  const sides = [from, to].map((rules) => {
    const shared = workspace.project.given.filter((rule) => !rules.map(nameOf).includes(nameOf(rule)));
    return openModel(workspace, undefined, [...rules, ...shared]);
  });
  const problems = sides.flatMap((side) => side.problems);
  const [one, other] = sides.map(({ model }) => model);
  if (!one || !other || problems.some(isError)) return { ...conclude(problems), from, to, variables: [], targets: [] };

  const configs = optionalConfigDirs(workspace);
  const { before, after, difference } = differenceBetween(
    { workspace, configs, rules: one.rules },
    { workspace, configs, rules: other.rules },
    options.fakeSecrets,
  );
  const report = conclude([...problems, ...before.problems, ...after.problems], workspace.project.strict);
  return { ...report, from: ruleTexts(one.rules), to: ruleTexts(other.rules), ...difference };
}
