import {
  coverageOf,
  deprecatedUses,
  doubtfulEntries,
  hiddenByWiderKeys,
  impossibleEntries,
  leafVariables,
  noticesOf,
  openForAllRules,
  optionalConfigDirs,
  readVariable,
  renderOutput,
  setNamer,
  staleRecipients,
  unmetAndUnused,
  UseIndex,
  type AllRulesOptions,
  type Workspace,
} from '@overmodel/core';
import { modelNotices, ruleTexts, type Model, type RuleSet, type Variable } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import {
  conclude,
  describePlace,
  getOrAdd,
  isError,
  once,
  plural,
  problemKey,
  someOf,
  type Notice,
  type Problem,
  type Report,
} from '@overmodel/text';
import { TargetTracker } from './clashes';
import { misspeltMetadata, misspeltRuleValues, tiesIn } from './lint';
import { Usage } from './usage';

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

export interface ValidateOptions extends AllRulesOptions {
  /** A variable without a value is a problem at each of its places, and not one for all of them. */
  readonly atEachPlace?: boolean;
}

export function validate(options: ValidateOptions): ValidateReport {
  const { workspace, skippedDirs } = openForAllRules(options);
  const general: Problem[] = [];
  const configs = workspace.problems.some(isError) ? [] : optionalConfigDirs(workspace);
  const { ruleSets: combinations, configsUnder, notices: ofRules } = coverageOf(workspace, configs, general);
  const usage = new Usage(
    once(() => new UseIndex(workspace, configs)),
    configs.length > 0,
  );
  const causes = new Map<string, Cause>();
  const notices = new Map<string, Notice>();
  const ofTargets: Notice[] = [];
  const tracker = new TargetTracker(workspace, { problems: general, notices: ofTargets });
  for (const [index, rules] of combinations.entries()) {
    options.onProgress?.(index, combinations.length);
    const model = workspace.modelFor(rules, { standIns: options.fakeSecrets ? 'secrets' : undefined, anyRules: true });
    const renderings = configsUnder(rules).map((config) => renderOutput(workspace, config, model));
    const outputs = renderings.map(({ wanted }) => wanted);
    tracker.add(renderings);
    const unmet = outputs.length ? { problems: [], notices: [] } : unmetAndUnused(workspace, model);
    const inUse = [...model.problems, ...outputs.flatMap(({ problems }) => problems), ...unmet.problems];
    usage.add(model);
    const typos = misspeltMetadata(model, workspace);
    const ofModel = [
      ...modelNotices(model, false),
      ...unmet.notices,
      ...typos.notices,
      ...deprecatedUses(workspace, model),
      ...hiddenByWiderKeys(workspace.project, model),
    ];
    for (const one of [...ofModel, ...outputs.flatMap(noticesOf)]) notices.set(problemKey(one), one);
    const seen = new Set(inUse.map(problemKey));
    const idle = problemsOfUnused(workspace, model)
      .filter((problem) => !seen.has(problemKey(problem)))
      .map((problem): Problem => (configs.length ? { ...problem, severity: 'warning' } : problem));
    for (const problem of [...inUse, ...idle, ...tiesIn(model, workspace), ...typos.problems]) {
      const cause = getOrAdd(causes, causeKey(problem, options), () => ({
        problem,
        places: new Set<string>(),
        combinations: new Set<RuleSet>(),
      }));
      cause.places.add(describePlace(problem));
      cause.combinations.add(rules);
    }
  }
  const nameOfSet = setNamer(combinations);
  const grouped = [...causes.values()].map((cause) => describeCause(cause, combinations.length, nameOfSet));
  // While templates fail, what looks unused may only have been left unread.
  const lint = usage
    .problems()
    .filter(({ code }) => code !== 'unused-variable' || !grouped.some((one) => one.code.includes('syntax')));
  // Rules that only an absent dir has would seem not to exist.
  const ofEntries = combinations.length && !skippedDirs.length ? impossibleEntries(workspace) : [];
  const ofKeys = combinations.length ? [...doubtfulEntries(workspace), ...staleRecipients(workspace)] : [];
  const ofValues = combinations.length && !skippedDirs.length ? misspeltRuleValues(workspace) : [];
  return {
    ...conclude([...general, ...ofEntries, ...grouped, ...lint], workspace.project, {
      shown: [...ofRules, ...notices.values(), ...ofTargets, ...ofKeys, ...ofValues],
    }),
    combinations: combinations.length,
    templates: configs.reduce((count, config) => count + config.templates.length, 0),
    skippedDirs,
  };
}

interface Cause {
  readonly problem: Problem;
  readonly places: Set<string>;
  readonly combinations: Set<RuleSet>;
}

/** A variable without a value is one cause, wherever it is used. */
function causeKey(problem: Problem, { atEachPlace }: ValidateOptions): string {
  const { code, severity, variable } = problem;
  const absent = !atEachPlace && variable && (code === 'no-value' || code === 'undefined-variable');
  return absent ? [code, severity, variable].join() : problemKey(problem) + severity;
}

function describeCause(
  { problem, places, combinations: affected }: Cause,
  total: number,
  nameOfSet: ReturnType<typeof setNamer>,
): GroupedProblem {
  const combinations = [...affected].map(ruleTexts);
  const where =
    affected.size === total && total > 1
      ? `It affects all ${plural(total, 'combination')}`
      : `It affects: ${someOf(nameOfSet([...affected]), 8, '; ')}`;
  const also = places.size > 1 ? `Also at ${someOf([...places].slice(1), 5)}` : undefined;
  return { ...problem, hint: [where, also, problem.hint].filter(Boolean).join('\n'), combinations };
}

/** Plain text that no metadata speaks of is right. */
function mayBeWrong(model: Model, variable: Variable): boolean {
  const node = variable.winner?.node;
  const hasMetadata = (one: Variable | undefined): boolean =>
    one !== undefined && (model.metadata.has(one.name) || hasMetadata(one.parent));
  return node?.kind !== 'scalar' || mayHoldTags(node.text) || variable.members !== undefined || hasMetadata(variable);
}

/** The project's own values that nothing uses are checked too, but their files, commands and keys are not needed. */
function problemsOfUnused(workspace: Workspace, model: Model): Problem[] {
  const isOwn = ({ winner }: Variable): boolean => winner !== undefined && !winner.layer.entry?.isShared;
  const unused = leafVariables(model).filter(
    (variable) => isOwn(variable) && !model.resolved.has(variable) && mayBeWrong(model, variable),
  );
  const quiet = unused.length ? workspace.modelFor(model.rules, { standIns: 'sources', anyRules: true }) : model;
  return unused.flatMap(({ name }) => {
    const data = readVariable(quiet, name);
    return data.kind === 'failed' ? data.problems.filter(({ code }) => code !== 'no-value') : [];
  });
}
