import { everyRuleSet, layerRuleSets, readVariable, withRequired, type Workspace } from '@overmodel/core';
import {
  givesRule,
  hasAllRules,
  haveSameRules,
  isAtOrBelow,
  namesReadBy,
  ruleSetKey,
  ruleTexts,
  selectLayers,
  type Layer,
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

/** The name, and all that any layer builds it from. */
function ingredientsOf(workspace: Workspace, name: string): string[] {
  const names = new Set([name]);
  const uses = workspace.layerUses().uses.filter(({ kind }) => kind === 'value');
  for (const one of names)
    for (const use of uses) if (overlap(one, use.variable)) for (const read of namesReadBy(use)) names.add(read);
  return [...names];
}

function overlap(one: string, other: string): boolean {
  return !one || isAtOrBelow(one, other) || isAtOrBelow(other, one) || other.replace('.value.', '.') === one;
}

function layersAbout({ catalog }: Workspace, names: readonly string[]): Layer[] {
  const isAbout = ({ name }: { readonly name: string }): boolean => names.some((one) => overlap(one, name));
  return catalog.layers.filter((layer) =>
    catalog
      .read(layer)
      .documents.some(
        ({ settings, annotations }) =>
          settings.some((setting) => setting.node.kind !== 'map' && isAbout(setting)) ||
          annotations.some((own) => isAbout(own) || (!own.name && own.key === 'each')),
      ),
  );
}

/** What decides a name's value, and so which sets of rules need not be merged. */
class Outcomes {
  private readonly known = new Map<string, Outcome>();
  private readonly layers: readonly Layer[];
  /** The names of the rules that are read by a tag. The empty one stands for all. */
  private readonly read: readonly string[];

  constructor(
    private readonly workspace: Workspace,
    private readonly use: ModelUse,
    private readonly name: string,
  ) {
    const names = ingredientsOf(workspace, name);
    this.layers = layersAbout(workspace, names);
    this.read = names.filter((one) => isAtOrBelow(one, '@rules')).map((one) => one.slice('@rules.'.length));
  }

  /** Those of the rules that can make a difference. */
  deciding(rules: RuleSet): RuleSet {
    return rules.filter(({ name }) => this.isRead(name) || this.layers.some((layer) => givesRule(layer.rules, name)));
  }

  under(rules: RuleSet): Outcome {
    const { workspace, layers, use, name } = this;
    const selected = selectLayers(layers, rules, workspace.project.declared).map((layer) => layers.indexOf(layer));
    const key = `${selected} ${ruleSetKey(rules.filter((rule) => this.isRead(rule.name)))}`;
    return getOrAdd(this.known, key, () => outcomeIn(workspace, workspace.modelFor(rules, use), name));
  }

  private isRead(rule: string): boolean {
    return this.read.includes(rule) || this.read.includes('');
  }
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
  const outcomes = new Outcomes(workspace, { standIns: 'unreadable', alsoSecret: model.use.alsoSecret }, name);
  const rows: Row[] = [];
  function add(row: Row): void {
    if (!areAlike(row.outcome, current)) rows.push(row);
  }
  for (const own of layerRuleSets(workspace)) {
    const rules = withRequired(workspace, own, model.rules);
    if (!haveSameRules(rules, model.rules)) add({ rules: own, outcome: outcomes.under(rules) });
  }
  const combinations = everyRuleSet(workspace, []).map((rules) => ({ rules, deciding: outcomes.deciding(rules) }));
  for (const [{ rules, deciding }] of groupsOf(combinations, (one) => ruleSetKey(one.deciding))) {
    const row = { rules: deciding, outcome: outcomes.under(rules) };
    if (!isImplied(row, rows)) add(row);
  }
  return rows.map(({ rules, outcome }) => ({ rules: ruleTexts(rules), value: outcome.value }));
}
