// Gives each hole its variable: one of its own, one that apps share, or one that the model has.
import { pathOfName } from '@overmodel/core';
import { hasAllRules, ruleSetKey, type Model, type RuleSet } from '@overmodel/model';
import { getOrAdd, groupsOf, NOWHERE, type NonEmpty } from '@overmodel/text';
import type { Hole, HoleValue } from './holes';
import { Names, pathOfWords } from './names';
import { foundOf, printOf } from './values';

/** A hole, with the name that it would have if its app were the only one. */
export interface Wish {
  readonly app: string;
  readonly hole: Hole;
  readonly path: readonly string[];
  /** The rules that its template served before. */
  readonly earlier: readonly RuleSet[];
}

export interface Variable {
  readonly name: string;
  readonly path: readonly string[];
  readonly wishes: NonEmpty<Wish>;
  /** What has to be stored, once for each set of rules. */
  readonly values: readonly HoleValue[];
  readonly secret: boolean;
  /** The model has it already, so each value goes into the layer of just its rules. */
  readonly exists: boolean;
  /** Under all other rules it is this variable, which the template used before. */
  readonly follows?: string;
}

/** The project as it is. */
export interface Known {
  readonly union: Model;
  modelUnder(rules: RuleSet): Model;
  /** Whether some value of them is new to the project, so that no output can depend on their layer. */
  areNew(rules: RuleSet): boolean;
  /** Whether a variable is used in more than one place. */
  isShared(name: string): boolean;
  /** Whether a template that uses it can do without its value under these rules, so that to give one would change a target. */
  reachesTarget(name: string, rules: RuleSet): boolean;
}

const LACKING = '\0';
const prints = new WeakMap<HoleValue, string>();

export const printOfValue = (value: HoleValue): string =>
  getOrAdd(prints, value, () => (value.node && printOf(foundOf(value.node))) ?? LACKING);

export const printsOf = (values: readonly HoleValue[]): string =>
  JSON.stringify(values.map((value) => [ruleSetKey(value.rules), printOfValue(value)]));

export const differs = (values: readonly HoleValue[]): boolean => new Set(values.map(printOfValue)).size > 1;

/** Whether they are the same wherever both have a copy, and differ between at least two of those. */
function agree(one: readonly HoleValue[], other: readonly HoleValue[]): boolean {
  const pairs = one.flatMap((a) =>
    other.filter((b) => hasAllRules(a.rules, b.rules) || hasAllRules(b.rules, a.rules)).map((b) => [a, b] as const),
  );
  return pairs.every(([a, b]) => printOfValue(a) === printOfValue(b)) && differs(pairs.map(([a]) => a));
}

const valuesOf = (wishes: readonly Wish[]): HoleValue[] =>
  groupsOf(
    wishes.flatMap(({ hole }) => hole.values),
    ({ rules }) => ruleSetKey(rules),
  ).map(([first]) => first);

/** Of the wishes for one name, those that share it. */
function sharersAmong(wishes: NonEmpty<Wish>): Wish[] {
  if (wishes.length === 1) return [...wishes];
  const varying = wishes.filter(({ hole }) => differs(hole.values));
  const [largest = [], ...others] = groupsOf(varying, ({ hole }) => printsOf(hole.values)).sort(
    (a, b) => b.length - a.length,
  );
  const sharers = [...largest];
  let values = valuesOf(sharers);
  for (const alike of others) {
    if (!agree(values, alike[0].hole.values)) continue;
    sharers.push(...alike);
    values = valuesOf(sharers);
  }
  return sharers.length > 1 ? sharers : [];
}

class Naming {
  readonly variables: Variable[] = [];
  private readonly names: Names;
  /** For a variable that exists, the print of what this import gives it under some rules. */
  private readonly given = new Map<string, string>();

  constructor(private readonly known: Known) {
    this.names = new Names(known.union);
  }

  /** A tag that the template has keeps its variable, unless another use of that needs another value. */
  keep(wish: Wish, name: string): void {
    const { known } = this;
    const isUnneeded = (rules: RuleSet): boolean =>
      this.printUnder(name, rules) === LACKING && !known.reachesTarget(name, rules);
    const isFixed = ({ rules }: HoleValue): boolean =>
      !known.areNew(rules) && known.isShared(name) && !isUnneeded(rules);
    if (this.reuse(wish, name, isFixed)) return;
    const path = this.names.take([...pathOfWords([wish.app]), ...pathOfName(this.known.union, name)]);
    const isOwn = (value: HoleValue): boolean =>
      !value.node || printOfValue(value) !== this.printUnder(name, value.rules);
    const values = [...wish.hole.values.filter(isOwn), ...wish.earlier.flatMap((rules) => this.gapIn(name, rules))];
    this.variables.push({ ...this.variableFor([wish], path), values, follows: name });
  }

  /** A reference to a variable without a value is an error, so one that follows it has to repeat its gaps. */
  private gapIn(name: string, rules: RuleSet): HoleValue[] {
    const found = this.known.modelUnder(rules).lookup(name);
    return found.kind === 'unset' ? [{ rules, node: found.isNull ? { kind: 'null', ...NOWHERE } : undefined }] : [];
  }

  /** The wishes of several apps for one name. */
  grant(wishes: NonEmpty<Wish>): void {
    const { path } = wishes[0];
    const isFree = this.names.isFree(path);
    const [first, ...more] = isFree ? sharersAmong(wishes) : [];
    const sharers = new Set(first ? [first, ...more] : []);
    if (first) this.variables.push(this.variableFor([first, ...more], this.names.take(path)));
    for (const wish of wishes.filter((one) => !sharers.has(one))) {
      if (!isFree && this.sharesWithModel(wish)) continue;
      this.variables.push(this.variableFor([wish], this.names.take([...pathOfWords([wish.app]), ...path])));
    }
  }

  private sharesWithModel(wish: Wish): boolean {
    const name = wish.path.join('.');
    const isOld = ({ rules }: HoleValue): boolean => !this.known.areNew(rules);
    return (
      this.known.union.variables.has(name) && differs(wish.hole.values.filter(isOld)) && this.reuse(wish, name, isOld)
    );
  }

  private reuse(wish: Wish, name: string, isFixed: (value: HoleValue) => boolean): boolean {
    const { values } = wish.hole;
    const keyOf = ({ rules }: HoleValue): string => `${name}\0${ruleSetKey(rules)}`;
    const changed = values.filter((value) => printOfValue(value) !== this.printUnder(name, value.rules));
    if (changed.some((value) => isFixed(value) || this.given.has(keyOf(value)))) return false;
    for (const value of values) this.given.set(keyOf(value), printOfValue(value));
    this.variables.push({
      ...this.variableFor([wish], pathOfName(this.known.union, name)),
      name,
      values: changed,
      exists: true,
    });
    return true;
  }

  private printUnder(name: string, rules: RuleSet): string | undefined {
    const given = this.given.get(`${name}\0${ruleSetKey(rules)}`);
    if (given !== undefined) return given;
    const found = this.known.modelUnder(rules).lookup(name);
    return found.kind === 'unset' && !found.isNull ? LACKING : printOf(found);
  }

  private variableFor(wishes: NonEmpty<Wish>, path: readonly string[]): Variable {
    const secret = wishes.some(({ hole }) => hole.secret);
    return { name: path.join('.'), path, wishes, values: valuesOf(wishes), secret, exists: false };
  }
}

/** Two apps share a key's variable if its values differ between their copies and agree between the apps. */
export function variablesFor(wishes: readonly Wish[], known: Known): Variable[] {
  const naming = new Naming(known);
  for (const wish of wishes) if (wish.hole.known) naming.keep(wish, wish.hole.known.name);
  const fresh = wishes.filter(({ hole }) => !hole.known);
  for (const alike of groupsOf(fresh, ({ path }) => path.join('.'))) naming.grant(alike);
  const positions = new Map(wishes.map((wish, index) => [wish, index]));
  const positionOf = ({ wishes: [first] }: Variable): number => positions.get(first) ?? 0;
  return naming.variables.sort((a, b) => positionOf(a) - positionOf(b));
}
