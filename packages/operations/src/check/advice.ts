// The flags with which `apply` mends what `check` found. Without them it would write other rules' values.
import {
  fileOf,
  isOwnEntry,
  originOf,
  recordedConfigDir,
  recordedFiles,
  withPrefix,
  type ChosenOutput,
  type Project,
} from '@overmodel/core';
import { hasRule, ruleTexts, withoutImplied, type RuleSet } from '@overmodel/model';
import { groupsOf } from '@overmodel/text';
import { isBehind, type Checkout, type Verdicts } from './checkout';
import { lackingRules, recordedGroups } from './rule-groups';

/** How some targets of one app are to be applied. */
export interface Remedy {
  readonly app: string | undefined;
  /** As they are typed after `--rule`. */
  readonly rules: readonly string[];
  /** Some of them are out of date. */
  readonly isDue: boolean;
}

/** Without those that another rule implies, or that a bare apply has by default. */
function toType({ declared }: Project, output: ChosenOutput, rules: RuleSet): string[] {
  const usual = withoutImplied(output.rules, declared);
  return ruleTexts(withoutImplied(rules, declared).filter((rule) => !hasRule(usual, rule)));
}

/** Those that an output of a matrix was judged under. */
const forMatrix = (project: Project, checkout: Checkout, output: ChosenOutput): string[] => [
  ...project.given,
  ...ruleTexts(lackingRules(project, { ...checkout, app: output.app }, output)),
];

/** One for each set of rules that the output's targets were written under, or for the flags of this check. */
export function remediesFor(
  project: Project,
  checkout: Checkout,
  output: ChosenOutput,
  { targets }: Verdicts,
): Remedy[] {
  const app = output.app.declared?.name;
  const behind = [...targets].flatMap(([{ path }, verdict]) => (isBehind(verdict) ? path : []));
  const isDue = behind.length > 0;
  if (output.app.declared?.matrix) return [{ app, rules: forMatrix(project, checkout, output), isDue }];
  const groups = recordedGroups({ ...checkout, app: output.app });
  if (project.given.length || !groups.length) return [{ app, rules: project.given, isDue }];
  // A target that was never written goes with the latest rules.
  const written = recordedFiles(checkout.record);
  return groups.map(({ rules, paths }, position) => ({
    app,
    rules: toType(project, output, rules),
    isDue: behind.some((path) => paths.has(path) || (!position && !written.has(path))),
  }));
}

/** The arguments of each apply. Where apps differ in their rules, or `--app` left some out, each is named. */
export function appliesFor(remedies: readonly Remedy[], isNarrowed: boolean): string[][] {
  const rulesOf = ({ rules }: Remedy): string => rules.join('\0');
  const due = groupsOf(
    remedies.filter(({ isDue }) => isDue),
    rulesOf,
  );
  return due.map((same) => {
    const apps = new Set(same.flatMap(({ app }) => app ?? []));
    const hasOthers = remedies.some((one) => rulesOf(one) !== rulesOf(same[0]) && !apps.has(one.app ?? ''));
    const named = isNarrowed || hasOthers ? [...apps].flatMap((app) => ['--app', app]) : [];
    return [...named, ...same[0].rules.flatMap((rule) => ['--rule', rule])];
  });
}

/** For a hint about drift. */
export function rulesToApplyWith(project: Project, checkout: Checkout, output: ChosenOutput): readonly string[] {
  if (output.app.declared?.matrix) return forMatrix(project, checkout, output);
  if (project.given.length) return project.given;
  const [latest] = recordedGroups(checkout);
  return latest ? toType(project, output, latest.rules) : [];
}

/** By file, the rules of the targets that `--rule` has left out of a matrix. An apply with the same flags would leave them too. */
export function rulesOfUnjudged(
  { declared }: Project,
  { app, record }: Checkout,
  outputs: readonly ChosenOutput[],
): Map<string, string[]> {
  const rules = new Map<string, string[]>();
  for (const [{ path }, known] of record.known) {
    const origin = originOf(known);
    const ofApp = outputs.filter((output) => recordedConfigDir(output.app) === origin?.configDir);
    if (origin && ofApp.length && !ofApp.some((output) => isOwnEntry(output, origin.configDir, origin)))
      rules.set(fileOf(app, withPrefix(app, path)), ruleTexts(withoutImplied(origin.rules, declared)));
  }
  return rules;
}
