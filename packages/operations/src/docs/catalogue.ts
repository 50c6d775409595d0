// The variables under the rules of each layer, as `docs` shows them. It runs no command, and reads no key or environment.
import {
  describeSetting,
  layerRuleSets,
  leafVariables,
  readVariable,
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
  isStandIn,
  placeOfSetting,
  type Metadata,
  type Model,
  type Rule,
  type RuleSet,
  type Variable,
} from '@overmodel/model';
import { describePlace, getOrAdd, type Problem } from '@overmodel/text';

/** A value as it may be shown, and the place that gives it. */
export type Cell = readonly [value: string, origin: string];

export interface Documented {
  readonly name: string;
  metadata: Metadata;
  /** Under any rules. */
  secret: boolean;
  /** For each column; none where it has no value. Equal cells are one object. */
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

function cellOf(
  model: Model,
  variable: Variable,
  secret: boolean,
  mask: Mask,
  earlier: Cell | undefined,
): Cell | undefined {
  const { winner, name } = variable;
  if (!winner) return undefined;
  const data = secret ? undefined : readVariable(model, name);
  const isKnown =
    data !== undefined && data.kind !== 'failed' && !isStandIn(data) && !(data.kind === 'scalar' && data.secret);
  const value = isKnown ? mask.value(data) : describeSetting(winner, secret, mask);
  const origin = describePlace(placeOfSetting(winner));
  return earlier?.[0] === value && earlier[1] === origin ? earlier : [value, origin];
}

export function catalogueOf(workspace: Workspace, pinned: RuleSet, problems: Problem[]): Catalogue {
  const { project } = workspace;
  const withPins = (rules: RuleSet): Rule[] => [...pinned, ...rules.filter((rule) => !givesRule(pinned, rule.name))];
  const declared = project.declared.flatMap(({ name, values = [] }) => values.map((value) => [{ name, value }]));
  const columns = inColumnOrder(project, distinctRuleSets([...layerRuleSets(workspace), ...declared].map(withPins)));
  const union = workspace.union();
  const hidden = new Set(
    [...union.variables.values()].flatMap((variable) => (union.isSecret(variable) ? variable.name : [])),
  );
  const mask = workspace.maskFor(union);
  const variables = new Map<string, Documented>();
  let first: Model | undefined;
  for (const [column, rules] of columns.entries()) {
    // The first column stands for no choice, so it makes none for a required rule.
    const model = workspace.modelFor(column ? withRequired(workspace, rules) : withDefaults(workspace, rules), {
      standIns: 'sources',
      alsoSecret: ({ name }) => hidden.has(name),
    });
    first ??= model;
    problems.push(...model.problems.filter((problem) => !problems.includes(problem)));
    for (const variable of leafVariables(model)) {
      const { name } = variable;
      const own = getOrAdd(variables, name, (): Documented => ({ name, metadata: {}, secret: false, cells: [] }));
      const metadata = model.metadata.get(name);
      if (metadata) own.metadata = { ...metadata, ...own.metadata };
      if (!own.secret && model.isSecret(variable)) {
        own.secret = true;
        own.cells.forEach((cell, at) => (own.cells[at] = cell && [mask.text(cell[0], true), cell[1]]));
      }
      own.cells[column] = cellOf(model, variable, own.secret, mask, own.cells[column - 1]);
    }
  }
  return { columns, variables: [...variables.values()], model: first };
}

export const labelOfColumn = (rules: RuleSet): string => (rules.length ? describeRules(rules) : 'default');

export function factsOf({ metadata, secret }: Documented): string {
  const { type, enum: allowed, min, max, required, requiredWhen, env } = metadata;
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
  ]
    .filter(Boolean)
    .join('; ');
}
