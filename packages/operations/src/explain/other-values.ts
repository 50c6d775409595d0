import { everyRuleSet, influencesIn, layerRuleSets, readVariable, withRequired, type Workspace } from '@overmodel/core';
import {
  hasAllRules,
  haveSameRules,
  ruleSetKey,
  ruleTexts,
  selectLayers,
  type Model,
  type ModelUse,
  type RuleSet,
  type Setting,
} from '@overmodel/model';
import { getOrAdd, groupsOf } from '@overmodel/text';

export interface OtherValue {
  readonly rules: readonly string[];
  readonly value?: string;
}

/** A name's value under some rules, as it may be shown. */
interface Outcome {
  readonly value: string | undefined;
  /** Two masked values differ if they are set in different places. */
  readonly origin: Setting | undefined;
}

function outcomeIn(workspace: Workspace, model: Model, name: string): Outcome {
  const data = readVariable(model, name);
  if (data.kind === 'failed') return { value: undefined, origin: undefined };
  const isMasked = data.kind === 'scalar' && data.secret;
  return {
    value: workspace.maskFor(model).value(data),
    origin: isMasked ? model.variables.get(name)?.winner : undefined,
  };
}

const areAlike = (one: Outcome, other: Outcome): boolean => one.value === other.value && one.origin === other.origin;

interface Row {
  readonly rules: RuleSet;
  readonly outcome: Outcome;
}

/** Whether a reader would find the value, by taking the rows that fit these rules most closely. */
function isImplied({ rules, outcome }: Row, rows: readonly Row[]): boolean {
  const fitting = rows.filter((row) => hasAllRules(rules, row.rules));
  const isNarrowed = (row: Row): boolean =>
    fitting.some((other) => other.rules.length > row.rules.length && hasAllRules(other.rules, row.rules));
  return fitting.some((row) => areAlike(row.outcome, outcome) && !isNarrowed(row));
}

/** The values under the rules of each layer, and then under each combination that those do not tell. */
export function otherValuesOf(workspace: Workspace, model: Model, name: string): OtherValue[] {
  const current = outcomeIn(workspace, model, name);
  const use: ModelUse = { standIns: 'unreadable', alsoSecret: model.use.alsoSecret };
  const influence = influencesIn(workspace)(name);
  const known = new Map<string, Outcome>();
  function outcomeUnder(rules: RuleSet): Outcome {
    const key = influence.keyUnder(rules, selectLayers(workspace.catalog.layers, rules, workspace.project.declared));
    return getOrAdd(known, key, () => outcomeIn(workspace, workspace.modelFor(rules, use), name));
  }
  const rows: Row[] = [];
  function add(row: Row): void {
    if (!areAlike(row.outcome, current)) rows.push(row);
  }
  for (const own of layerRuleSets(workspace)) {
    const rules = withRequired(workspace, own, model.rules);
    if (!haveSameRules(rules, model.rules)) add({ rules: own, outcome: outcomeUnder(rules) });
  }
  const combinations = everyRuleSet(workspace, []).map((rules) => ({ rules, deciding: influence.deciding(rules) }));
  for (const [{ rules, deciding }] of groupsOf(combinations, (one) => ruleSetKey(one.deciding))) {
    const row = { rules: deciding, outcome: outcomeUnder(rules) };
    if (!isImplied(row, rows)) add(row);
  }
  return rows.map(({ rules, outcome }) => ({ rules: ruleTexts(rules), value: outcome.value }));
}
