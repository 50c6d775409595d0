// What a change does to every output: one between two commits, or the move of a git source.
import {
  distinctRuleSets,
  placeOfSetting,
  ruleTexts,
  unorderedKey,
  withBrackets,
  withoutImplied,
  type ModelUse,
  type RuleSet,
  type Setting,
} from '@overmodel/model';
import {
  conclude,
  getOrAdd,
  isError,
  notice,
  shellWord,
  type Notice,
  type Notices,
  type Problem,
} from '@overmodel/text';
import type { Project } from '../project/project';
import { withDefaults } from '../project/rule-sets';
import { leafVariables } from '../project/values/leaves';
import type { Workspace } from '../project/workspace';
import type { AllRulesOptions } from '../wanted/all-rules';
import type { Coverage } from '../wanted/coverage';
import { differenceBetween, type Viewpoint } from '../wanted/difference';
import { changesOnce, type Changes, type Effect } from './changes';
import { reachTest } from './reach';
import { sharedFiles } from './shared-files';

export interface Effects {
  readonly effects: readonly Effect[];
  /** The same, with each change once. */
  readonly changes: readonly Changes[];
  /** How many combinations the change does not reach. */
  readonly unaffected: number;
}

export const NO_EFFECTS: Effects = { effects: [], changes: [], unaffected: 0 };

type Side = Coverage & { readonly workspace: Workspace };

// Lines move, so they are no part of what makes a problem the same one.
const identityOf = ({ code, file, message }: Problem): string => [code, file, message].join('\0');

/** An error that was there before the change is only a warning. */
const excused = (problem: Problem, standing: ReadonlySet<string>): Problem =>
  standing.has(identityOf(problem)) ? { ...problem, severity: 'warning' } : problem;

/** Combinations name every rule that has a default, so none of them shows what a new default does. */
function changedDefaults(then: Project, { declared, projectFile: file }: Project): Notice[] {
  return declared.flatMap(({ name, default: now }) => {
    const earlier = then.declared.find((rule) => rule.name === name);
    if (!earlier || earlier.default === now) return [];
    const change = `from ${earlier.default ?? 'none'} to ${now ?? 'none'}`;
    const message = `The default of ${name} changes ${change}. That reaches every run that does not give ${name}`;
    return notice('default-changed', message, {
      file,
      hint: `See what differs: overmodel compare --from ${name}=${earlier.default ?? 'OLD'} --to ${name}=${now ?? 'NEW'}`,
    });
  });
}

/** When a shared model renames a variable, the project's own value for the old name reaches nothing of it. */
function lostOverrides(then: Workspace, now: Workspace): Notice[] {
  if (!now.project.modelDirs.some(({ isShared }) => isShared)) return [];
  const isShared = ({ layer }: Setting): boolean => layer.entry?.isShared === true;
  return leafVariables(now.union()).flatMap(({ name, settings }) => {
    const [own] = settings;
    const earlier = then.union().variables.get(name)?.settings ?? [];
    if (!own || settings.some(isShared) || !earlier.some(isShared) || earlier.every(isShared)) return [];
    return notice('lost-override', `${name} overrides nothing now, since the shared model no longer has it`, {
      ...placeOfSetting(own),
      variable: name,
      hint: `If it was renamed there, run: overmodel rename ${shellWord(withBrackets(name))} NEW-NAME --follow`,
    });
  });
}

/** Compares the two sides under every combination that either has, and adds today's errors to `problems`. */
function compareAll(options: AllRulesOptions, then: Side, now: Side, problems: Problem[]): Effects & Notices {
  const use: ModelUse = { standIns: options.fakeSecrets ? 'secrets' : 'unreadable', anyRules: true };
  const withheld: Notice[] = [];
  const current = now.ruleSets;
  // An app without a matrix runs under any rules, so it is on both sides or on neither.
  const withFree = new Set(
    [then, now].flatMap(({ ruleSets, configsUnder }) =>
      ruleSets.filter((rules) => configsUnder(rules).some(({ app }) => !app.declared?.matrix)).map(unorderedKey),
    ),
  );
  const sides = [then, now];
  /** A host is compared with itself, whatever it implies on each side. */
  const typed = (rules: RuleSet): RuleSet =>
    sides.reduce((own, { workspace }) => withoutImplied(own, workspace.project.declared), rules);
  function under(given: RuleSet, { workspace, configsUnder }: typeof now): Viewpoint {
    const [own, key] = [typed(given), unorderedKey(given)];
    const rules = unorderedKey(own) === key ? given : withDefaults(workspace, own);
    return { workspace, rules, configs: configsUnder(rules, withFree.has(key)) };
  }
  const rulesOptional = current.some((rules) => !rules.length);
  // A value whose last layer was deleted is still given by someone's pipeline.
  const today = new Set(current.flatMap(ruleTexts));
  const isSubset = now.notices.length > 0;
  const former = then.ruleSets.filter(
    (rules) => (rules.length || rulesOptional) && !(isSubset && ruleTexts(rules).every((rule) => today.has(rule))),
  );
  const typedToday = new Set(current.map(typed).map(unorderedKey));
  const mayDiffer = reachTest(then.workspace, now.workspace);
  const combinations = distinctRuleSets([
    ...current,
    ...former.filter((rules) => !typedToday.has(unorderedKey(typed(rules)))),
  ]);

  const currentKeys = new Set(current.map(unorderedKey));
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
    if (currentKeys.has(unorderedKey(rules))) {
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

/** Adds the errors of the later side to `problems`. */
export function effectsBetween(
  options: AllRulesOptions,
  then: Side,
  now: Side,
  problems: Problem[],
): Effects & { readonly notices: Required<Notices> } {
  const { withheld = [], ...effects } = compareAll(options, then, now, problems);
  const sharedThen = new Set(sharedFiles(then.workspace).map(identityOf));
  problems.push(...sharedFiles(now.workspace).map((problem) => excused(problem, sharedThen)));
  const shown = [
    ...now.notices,
    ...changedDefaults(then.workspace.project, now.workspace.project),
    ...lostOverrides(then.workspace, now.workspace),
  ];
  return { ...effects, notices: { shown, withheld } };
}
