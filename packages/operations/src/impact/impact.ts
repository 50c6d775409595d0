import {
  coverageOf,
  differenceBetween,
  openConfigDir,
  openForAllRules,
  openPast,
  openWorkspace,
  optionalConfigDirs,
  resolveProject,
  withDefaults,
  type AllRulesOptions,
  type App,
  type ConfigDir,
  type Coverage,
  type Options,
  type Past,
  type Project,
  type Uncompared,
  type Viewpoint,
  type Workspace,
} from '@overmodel/core';
import {
  baseOfEntry,
  distinctRuleSets,
  ruleSetKey,
  ruleTexts,
  sortedRules,
  withoutImplied,
  type ModelUse,
  type RuleSet,
} from '@overmodel/model';
import {
  conclude,
  error,
  getOrAdd,
  isError,
  notice,
  type Notice,
  type Notices,
  type Problem,
  type Report,
} from '@overmodel/text';
import { changesOnce, type Changes, type Effect } from './changes';
import { reachTest } from './reach';
import { sharedFiles } from './shared-files';

export interface ImpactReport extends Report {
  readonly since: string;
  readonly effects: readonly Effect[];
  /** The same, with each change once. */
  readonly changes: readonly Changes[];
  /** How many combinations the change does not reach. */
  readonly unaffected: number;
  readonly uncompared: readonly Uncompared[];
}

// Lines move, so they are no part of what makes a problem the same one.
const identityOf = ({ code, file, message }: Problem): string => [code, file, message].join('\0');

/** An error that was there before the change is only a warning. */
const excused = (problem: Problem, standing: ReadonlySet<string>): Problem =>
  standing.has(identityOf(problem)) ? { ...problem, severity: 'warning' } : problem;

/** The project as its file had it then. If there was none, today's stands in. */
function projectAt(options: AllRulesOptions, project: Project, past: Past): Project {
  if (!project.projectFile) return project;
  const earlier = resolveProject({ ...options, apps: [] }, (file) => past.filesAt([file]).files);
  return earlier.problems.some(isError) ? project : earlier;
}

/** The apps to compare today's with. A project that has just got `apps` had the same config dirs. */
function appsThen({ apps: picked = [] }: Options, { apps }: Project, configs: readonly ConfigDir[]): readonly App[] {
  if (apps[0].declared) return apps.filter(({ declared }) => !picked.length || picked.includes(declared?.name ?? ''));
  if (configs.some(({ app }) => app.declared)) return configs.map(({ app }) => app);
  return apps.slice(0, configs.length);
}

/** Combinations name every rule that has a default, so none of them shows what a new default does. */
function changedDefaults(then: Project, { declared, projectFile: file }: Project): Notice[] {
  return declared.flatMap(({ name, default: now }) => {
    const earlier = then.declared.find((rule) => rule.name === name);
    if (!earlier || earlier.default === now) return [];
    const change = `from ${earlier.default ?? 'none'} to ${now ?? 'none'}`;
    const message = `The default of ${name} changes ${change}. That reaches every run that does not give ${name}`;
    return notice('default-changed', message, {
      file,
      hint: `See what differs: overmodel compare --from ${name}=OLD --to ${name}=NEW`,
    });
  });
}

export function impact(options: AllRulesOptions, since: string): ImpactReport {
  const { workspace, skippedDirs } = openForAllRules(options);
  const { project } = workspace;
  const problems: Problem[] = [];
  const configs = workspace.problems.some(isError) ? [] : optionalConfigDirs(workspace);
  const current = coverageOf(workspace, configs, problems);
  problems.push(...configs.flatMap((config) => config.problems.filter(({ code }) => code === 'missing-config-dir')));
  const dirs = [...new Set([...project.modelDirs.map(baseOfEntry), ...configs.map(({ app }) => app.configDir)])];
  const stop = (): ImpactReport => ({
    ...conclude(problems),
    since,
    effects: [],
    changes: [],
    unaffected: 0,
    uncompared: [],
  });
  if (problems.some(isError)) return stop();

  const history = openPast(project.cwd, project.env, since);
  const earlier = projectAt(options, project, history);
  const modelDirs = earlier.modelDirs.filter(({ path }) => !skippedDirs.includes(path));
  const past = history.filesAt([
    ...new Set([...dirs, ...modelDirs.map(baseOfEntry), ...earlier.apps.map(({ configDir }) => configDir)]),
  ]);
  const uncompared = past.uncompared.filter(({ path }) =>
    dirs.some((dir) => path === dir || path.startsWith(`${dir}/`)),
  );
  if (dirs.every((dir) => uncompared.some(({ path }) => path === dir))) {
    const hint = uncompared.map(({ path, reason }) => `${path}: ${reason}`).join('\n');
    problems.push(error('no-commit', `Nothing can be compared with ${since}`, { hint }));
    return stop();
  }
  const then = { ...openWorkspace(options, { ...earlier, modelDirs }, past.files), cachesRenders: true };
  const oldConfigs = appsThen(options, earlier, configs).map((app) => openConfigDir(then.files, app));
  const absent = skippedDirs.map((path) => ({ path, reason: 'it is not here' }));
  const { effects, changes, unaffected, withheld } = effectsOf(
    options,
    { workspace: then, ...coverageOf(then, oldConfigs, []) },
    { workspace, ...current },
    problems,
  );
  const sharedThen = new Set(sharedFiles(then).map(identityOf));
  problems.push(...sharedFiles(workspace).map((problem) => excused(problem, sharedThen)));
  return {
    ...conclude(problems, project, {
      shown: [...history.notices, ...current.notices, ...changedDefaults(earlier, project)],
      withheld,
    }),
    since,
    effects,
    changes,
    unaffected,
    uncompared: [...uncompared, ...absent],
  };
}

/** Compares the two sides under every combination that either has, and adds today's errors to `problems`. */
function effectsOf(
  options: AllRulesOptions,
  then: Coverage & { readonly workspace: Workspace },
  now: Coverage & { readonly workspace: Workspace },
  problems: Problem[],
): Pick<ImpactReport, 'effects' | 'changes' | 'unaffected'> & Notices {
  const use: ModelUse = { standIns: options.fakeSecrets ? 'secrets' : 'unreadable', anyRules: true };
  const withheld: Notice[] = [];
  const current = now.ruleSets;
  // An app without a matrix runs under any rules, so it is on both sides or on neither.
  const withFree = new Set(
    [then, now].flatMap(({ ruleSets, configsUnder }) =>
      ruleSets
        .filter((rules) => configsUnder(rules).some(({ app }) => !app.declared?.matrix))
        .map((rules) => ruleSetKey(sortedRules(rules))),
    ),
  );
  const sides = [then, now];
  /** A host is compared with itself, whatever it implies on each side. */
  const typed = (rules: RuleSet): RuleSet =>
    sides.reduce((own, { workspace }) => withoutImplied(own, workspace.project.declared), rules);
  const keyOf = (rules: RuleSet): string => ruleSetKey(sortedRules(rules));
  function under(given: RuleSet, { workspace, configsUnder }: typeof now): Viewpoint {
    const [own, key] = [typed(given), keyOf(given)];
    const rules = keyOf(own) === key ? given : withDefaults(workspace, own);
    return { workspace, rules, configs: configsUnder(rules, withFree.has(key)) };
  }
  const rulesOptional = current.some((rules) => !rules.length);
  // A value whose last layer was deleted is still given by someone's pipeline.
  const today = new Set(current.flatMap(ruleTexts));
  const isSubset = now.notices.length > 0;
  const former = then.ruleSets.filter(
    (rules) => (rules.length || rulesOptional) && !(isSubset && ruleTexts(rules).every((rule) => today.has(rule))),
  );
  const typedToday = new Set(current.map(typed).map(keyOf));
  const mayDiffer = reachTest(then.workspace, now.workspace);
  const combinations = distinctRuleSets([
    ...current,
    ...former.filter((rules) => !typedToday.has(keyOf(typed(rules)))),
  ]);

  const currentKeys = new Set(current.map(keyOf));
  const effects = new Map<string, Effect & { combinations: string[][] }>();
  let unaffected = 0;
  for (const [index, rules] of combinations.entries()) {
    options.onProgress?.(index, combinations.length);
    const views = [under(rules, then), under(rules, now)] as const;
    if (!mayDiffer(...views)) {
      unaffected++;
      continue;
    }
    const { before, after, difference } = differenceBetween(...views, use);
    const standing = new Set(before.problems.filter(isError).map(identityOf));
    const errors = after.problems.filter(isError);
    const breaks = conclude(errors.filter((problem) => !standing.has(identityOf(problem)))).problems;
    // A combination that the model no longer has cannot be broken.
    if (currentKeys.has(keyOf(rules))) {
      withheld.push(...after.notices);
      for (const problem of errors) problems.push(excused(problem, standing));
    }
    if (!difference.variables.length && !difference.targets.length && !breaks.length) {
      unaffected++;
      continue;
    }
    const key = JSON.stringify([difference, breaks]);
    getOrAdd(effects, key, () => ({ combinations: [], ...difference, breaks })).combinations.push(ruleTexts(rules));
  }
  return {
    effects: [...effects.values()],
    changes: changesOnce([...effects.values()], combinations),
    unaffected,
    withheld,
  };
}
