// The variables under each set of rules, as `docs` shows them. It runs no command, and reads no key or environment.
import {
  describeSetting,
  everyRuleSet,
  influencesIn,
  layerRuleSets,
  leafVariables,
  readVariable,
  shownExpression,
  UseIndex,
  withDefaults,
  withRequired,
  type Mask,
  type Project,
  type Workspace,
} from '@overmodel/core';
import {
  describeRules,
  distinctRuleSets,
  givesRule,
  givesValue,
  isStandIn,
  mayBeSelected,
  placeOfSetting,
  ruleSetKey,
  selectLayers,
  withImplied,
  type LayerUse,
  type Metadata,
  type Model,
  type ModelUse,
  type RuleSet,
  type Setting,
  type Variable,
} from '@overmodel/model';
import { parseBoolean } from '@overmodel/render';
import { describePlace, getOrAdd, type Problem } from '@overmodel/text';

/** A value as it may be shown, and the place that gives it. */
export type Cell = readonly [value: string, origin: string];

export interface Documented {
  readonly name: string;
  metadata: Metadata;
  /** Under any rules. */
  secret: boolean;
  /** The checks that read it, under any rules. */
  checks: readonly string[];
  /** Each `when` that cannot be judged here, of a layer that sets it. No cell has that layer's value. */
  readonly unjudged: Set<string>;
  /** For each column; none where it has no value. */
  readonly cells: (Cell | undefined)[];
}

export interface Catalogue {
  /** The rules of each column. */
  readonly columns: readonly RuleSet[];
  readonly variables: readonly Documented[];
  /** That of the first column. */
  readonly model: Model | undefined;
}

/** Fewest rules first, and then as `overmodel.yaml` lists rules and their values. */
function inColumnOrder({ declared }: Project, sets: readonly RuleSet[]): RuleSet[] {
  const orLast = (index: number | undefined): number => (index === undefined || index < 0 ? Infinity : index);
  const ranks = (rules: RuleSet): number[] =>
    rules.flatMap(({ name, value }) => [
      orLast(declared.findIndex((rule) => rule.name === name)),
      orLast(declared.find((rule) => rule.name === name)?.values?.indexOf(value)),
    ]);
  return sets.toSorted(
    (a, b) => a.length - b.length || ranks(a).reduce((order, rank, at) => order || rank - (ranks(b)[at] ?? 0) || 0, 0),
  );
}

function shownValue(model: Model, { name }: Variable, winner: Setting, secret: boolean, mask: Mask): string {
  const data = secret ? undefined : readVariable(model, name);
  const isKnown =
    data !== undefined && data.kind !== 'failed' && !isStandIn(data) && !(data.kind === 'scalar' && data.secret);
  return isKnown ? mask.value(data) : describeSetting(winner, secret, mask);
}

/** Gathers the cells of one column after another. */
class Columns {
  readonly rules: RuleSet[] = [];
  readonly variables = new Map<string, Documented>();
  /** For each variable, the values that some column shows. */
  private readonly shown = new Map<string, Set<string>>();
  /** The last cell that each setting gave. */
  private readonly latest = new Map<Setting, Cell>();
  private readonly mask: Mask;

  constructor(private readonly workspace: Workspace) {
    this.mask = workspace.maskFor(workspace.union());
  }

  add(rules: RuleSet, model: Model): void {
    const column = this.rules.push(rules) - 1;
    for (const variable of leafVariables(model)) {
      const own = this.documented(model, variable);
      own.cells[column] = this.cellOf(model, variable, own.secret);
    }
    this.addUnjudged(model);
  }

  /** The model leaves a layer out if its `when` needs a file, a command or a key. */
  addUnjudged(model: Model): void {
    const { workspace } = this;
    const union = workspace.union();
    for (const { layer, held, names } of model.conditional) {
      if (held || !layer.when || !names.some((name) => isStandIn(model.lookup(name)))) continue;
      const when = shownExpression(workspace, union, layer.when.text);
      const settings = workspace.catalog.read(layer).documents.flatMap((document) => document.settings);
      for (const { name } of settings.filter(givesValue)) {
        const variable = union.variables.get(name);
        if (variable) (this.variables.get(name) ?? this.documented(union, variable)).unjudged.add(when);
      }
    }
  }

  /** Whether a model has a value that no column shows yet. */
  lackValueOf(model: Model): boolean {
    return leafVariables(model).some((variable) => {
      const { name, winner } = variable;
      if (!winner) return false;
      const secret = this.variables.get(name)?.secret || model.isSecret(variable);
      return !this.shown.get(name)?.has(shownValue(model, variable, winner, secret, this.mask));
    });
  }

  private cellOf(model: Model, variable: Variable, secret: boolean): Cell | undefined {
    const { name, winner } = variable;
    if (!winner) return undefined;
    const value = shownValue(model, variable, winner, secret, this.mask);
    const latest = this.latest.get(winner);
    if (latest?.[0] === value && this.shown.get(name)?.has(value)) return latest;
    const cell: Cell = [value, latest?.[1] ?? describePlace(placeOfSetting(winner))];
    this.latest.set(winner, cell);
    getOrAdd(this.shown, name, () => new Set()).add(value);
    return cell;
  }

  private documented(model: Model, variable: Variable): Documented {
    const { name } = variable;
    const own = getOrAdd(this.variables, name, (): Documented => ({
      name,
      metadata: {},
      secret: false,
      checks: [],
      unjudged: new Set(),
      cells: [],
    }));
    const metadata = model.metadata.get(name);
    if (metadata) own.metadata = { ...metadata, ...own.metadata };
    if (!own.secret && model.isSecret(variable)) {
      own.secret = true;
      own.cells.forEach((cell, at) => (own.cells[at] = cell && [this.mask.text(cell[0], true), cell[1]]));
    }
    return own;
  }
}

/** Those of the sets of rules under which a variable may have a value that it has under none of the known or earlier ones. */
function novelAmong(workspace: Workspace, sets: readonly RuleSet[], known: readonly RuleSet[]): RuleSet[] {
  if (!sets.length) return [];
  const { catalog, project } = workspace;
  const documents = catalog.layers.flatMap((layer) => catalog.read(layer).documents);
  const said = documents.flatMap(({ settings, annotations }) => [
    ...settings,
    ...annotations.filter(({ key }) => key === 'each'),
  ]);
  const names = new Set(said.map(({ name }) => name));
  const influences = [...new Set([...names].map(influencesIn(workspace)))];
  const seen = new Set<string>();
  function see(rules: RuleSet): boolean {
    const selected = selectLayers(catalog.layers, rules, project.declared);
    const before = seen.size;
    for (const [index, influence] of influences.entries()) seen.add(`${index} ${influence.keyUnder(rules, selected)}`);
    return seen.size > before;
  }
  known.forEach(see);
  return sets.filter(see);
}

/** A check of a layer with rules says which. */
function addChecks(workspace: Workspace, variables: readonly Documented[], pinned: RuleSet): void {
  const index = new UseIndex(workspace, []);
  function describe({ kind, layer, inExpression, variable: self }: LayerUse, name: string): string[] {
    if (kind !== 'check' || !inExpression || !mayBeSelected(layer, pinned, workspace.project.declared)) return [];
    const { expression } = inExpression;
    const hasOtherSelf = self !== '' && self !== name && expression.paths.some(({ root }) => root === 'self');
    const facts = [
      hasOtherSelf && `of ${self}`,
      layer.rules.length && `for ${describeRules(layer.rules)}`,
      layer.when && 'under a condition',
    ];
    return [
      `${['check', ...facts].filter(Boolean).join(' ')}: ${shownExpression(workspace, workspace.union(), expression.text)}`,
    ];
  }
  for (const variable of variables)
    variable.checks = [
      ...new Set(index.usersOf(variable.name).expressions.flatMap((use) => describe(use, variable.name))),
    ];
}

/** A column for the rules of each layer, and then one for each combination with a value that those lack. */
export function catalogueOf(workspace: Workspace, pinned: RuleSet, problems: Problem[]): Catalogue {
  const { project, catalog } = workspace;
  catalog.run(catalog.layers.filter((layer) => mayBeSelected(layer, pinned, project.declared)));
  const withPins = (rules: RuleSet): RuleSet => [...pinned, ...rules.filter(({ name }) => !givesRule(pinned, name))];
  const declared = project.declared.flatMap(({ name, values = [] }) => values.map((value) => [{ name, value }]));
  const possible = [...layerRuleSets(workspace), ...declared]
    .map(withPins)
    .filter((rules) => !withImplied(rules, project.declared).clash);
  const ofLayers = inColumnOrder(project, distinctRuleSets(possible));
  const union = workspace.union();
  const hidden = new Set([...union.variables.values()].filter(union.isSecret).map(({ name }) => name));
  const use: ModelUse = { standIns: 'sources', isUnprefixed: true, alsoSecret: ({ name }) => hidden.has(name) };
  const columns = new Columns(workspace);
  const merged = new Map<string, RuleSet>();
  let first: Model | undefined;
  for (const rules of ofLayers) {
    // The first column stands for no choice, so it makes none for a required rule.
    const model = workspace.modelFor(first ? withRequired(workspace, rules) : withDefaults(workspace, rules), use);
    first ??= model;
    problems.push(...model.problems.filter((problem) => !problems.includes(problem)));
    merged.set(ruleSetKey(model.rules), model.rules);
    columns.add(rules, model);
  }
  const others = everyRuleSet(workspace, pinned).filter((rules) => !merged.has(ruleSetKey(rules)));
  for (const rules of novelAmong(workspace, inColumnOrder(project, others), [...merged.values()])) {
    const model = workspace.modelFor(rules, use);
    if (columns.lackValueOf(model)) columns.add(rules, model);
    else columns.addUnjudged(model);
  }
  const variables = [...columns.variables.values()];
  if (union.annotations.some(({ key }) => key === 'checks')) addChecks(workspace, variables, pinned);
  return { columns: columns.rules, variables, model: first };
}

export const labelOfColumn = (rules: RuleSet): string => (rules.length ? describeRules(rules) : 'default');

export function factsOf({ metadata, secret, checks, unjudged }: Documented): string {
  const { type, enum: allowed, min, max, required, requiredWhen, env, final, deprecated = 'false' } = metadata;
  const isDeprecated = parseBoolean(deprecated);
  const limits = [
    type,
    allowed && !secret && `one of ${allowed.join(', ')}`,
    min && `at least ${min}`,
    max && `at most ${max}`,
  ];
  return [
    ...limits,
    required && 'required',
    requiredWhen && `required when ${requiredWhen}`,
    env && `from ${env} if set`,
    secret && 'secret',
    final && 'final',
    isDeprecated === undefined ? `deprecated: ${deprecated.trim().replace(/\s+/g, ' ')}` : isDeprecated && 'deprecated',
    ...checks,
    ...[...unjudged].map((when) => `another value when ${when}`),
  ]
    .filter(Boolean)
    .join('; ');
}
