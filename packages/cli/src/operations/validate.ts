import { describePlace, type Model } from '@overmodel/model';
import { getOrAdd, problemKey, type Problem } from '@overmodel/render';
import { wantedFrom } from '../plan/wanted';
import { closingProblems } from '../project/closing';
import { labelOf, ruleTexts } from '../project/rule-text';
import { type Workspace } from '../project/workspace';
import { conclude, plural, someOf, type Report } from '../report';
import { leafVariables } from './leaves';
import { misspeltMetadata, tiesIn, trackUsage } from './lint';
import { readVariable } from './read-values';
import { allCombinations } from './rule-sets';
import { openSurvey, optionalConfigDirs, withoutRules, type SurveyOptions } from './survey';

/** One cause, with every rule combination that it affects. */
export interface GroupedProblem extends Problem {
  readonly combinations: readonly (readonly string[])[];
}

export interface ValidateReport extends Report {
  readonly combinations: number;
  readonly templates: number;
  /** Sensitive model dirs that are not here, and that `fakeSecrets` stood in for. */
  readonly skippedDirs: readonly string[];
}

export function validate(options: SurveyOptions): ValidateReport {
  const { workspace, skippedDirs } = openSurvey(options);
  const general: Problem[] = [];
  const combinations = allCombinations(workspace, general);
  const configs = combinations.length ? optionalConfigDirs(workspace) : [];
  const usage = trackUsage(configs);
  const causes = new Map<string, { problem: Problem; places: Set<string>; combinations: Map<number, string[]> }>();

  for (const [index, rules] of combinations.entries()) {
    options.onProgress?.(index, combinations.length);
    const model = workspace.modelFor(rules, { standIns: options.fakeSecrets ? 'secrets' : undefined });
    const found = [
      ...model.problems,
      ...configs.flatMap((config) => wantedFrom(workspace, model, config).problems),
      ...closingProblems(model),
    ];
    usage.add(model);
    const inUse = new Set(found.map(problemKey));
    const idle = problemsOfUnused(workspace, model).filter((problem) => !inUse.has(problemKey(problem)));
    found.push(
      ...idle.map((problem): Problem => (configs.length ? { ...problem, severity: 'warning' } : problem)),
      ...tiesIn(model, workspace),
      ...misspeltMetadata(model),
    );
    for (const problem of found.map((one) => withoutRules(one, model))) {
      const absent = problem.variable && (problem.code === 'no-value' || problem.code === 'undefined-variable');
      const key = absent
        ? [problem.code, problem.severity, problem.variable].join()
        : problemKey(problem) + problem.severity;
      const cause = getOrAdd(causes, key, () => ({ problem, places: new Set<string>(), combinations: new Map() }));
      cause.places.add(describePlace(problem));
      cause.combinations.set(index, ruleTexts(rules));
    }
  }

  const grouped = [...causes.values()].map(({ problem, places, combinations: affected }): GroupedProblem => {
    const labels = [...affected.values()].map(labelOf);
    const all = affected.size === combinations.length && affected.size > 1;
    const where = all
      ? `It affects all ${plural(affected.size, 'combination')}: ${someOf(labels, 8, '; ')}`
      : `It affects: ${someOf(labels, 8, '; ')}`;
    const also = places.size > 1 ? `Also at ${someOf([...places].slice(1), 5)}` : undefined;
    return {
      ...problem,
      hint: [where, also, problem.hint].filter(Boolean).join('\n'),
      combinations: [...affected.values()],
    };
  });
  // While templates fail, what looks unused may only have been left unread.
  const lint = usage
    .problems()
    .filter(({ code }) => code !== 'unused-variable' || !grouped.some((one) => one.code.includes('syntax')));
  return {
    ...conclude([...general, ...grouped, ...lint], workspace.project.strict),
    combinations: combinations.length,
    templates: configs.reduce((count, config) => count + config.templates.length, 0),
    skippedDirs,
  };
}

/** Values that nothing uses are checked too, but their files, commands and keys are not needed. */
function problemsOfUnused(workspace: Workspace, model: Model): Problem[] {
  const unused = leafVariables(model).filter((variable) => variable.winner && !model.resolved.has(variable));
  const quiet = unused.length ? workspace.modelFor(model.rules, { standIns: 'sources' }) : model;
  return unused.flatMap(({ name }) => {
    const data = readVariable(quiet, name);
    return data.kind === 'failed' ? data.problems.filter(({ code }) => code !== 'no-value') : [];
  });
}
