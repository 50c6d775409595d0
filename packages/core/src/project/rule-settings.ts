// `rules` in the project file.
import {
  clashProblem,
  declarationOf,
  ENV_KEY,
  FLAG_KEY,
  listKey,
  namesImpliedBy,
  splitAtCommas,
  splitRules,
  withImplied,
  type Declared,
  type Implication,
  type RuleDeclaration,
} from '@overmodel/model';
import { error, type Node, type Pair, type Place, type Problem } from '@overmodel/text';
import { mappingKey, oneOrMoreKey, pairsOf, readKeys, ruleValuesKey, valuesNotAllowed } from './settings-keys';

const INHERITS = mappingKey('values, each with the value that it inherits, such as {staging: production}');

function readInherits(node: Node): ReadonlyMap<string, string> | undefined {
  const entries = INHERITS.read(node)?.map(
    ({ key, node: parent }) => [key, parent.kind === 'scalar' ? parent.text : ''] as const,
  );
  return entries?.every(([, parent]) => parent) ? new Map(entries) : undefined;
}

function readEnvNames(node: Node): string[] | undefined {
  const names = (node.kind === 'list' ? node.items : [node]).map((item) => ENV_KEY.read(item));
  return names.length && names.every((name) => name !== undefined) ? names : undefined;
}

const SOME_VALUES = oneOrMoreKey('a value of the rule');

export const RULE_KEYS = {
  required: FLAG_KEY,
  env: { expected: `${ENV_KEY.expected}, or a list of such names`, read: readEnvNames },
  default: SOME_VALUES,
  values: listKey('a list of the allowed values'),
  inherits: { ...INHERITS, read: readInherits },
  when: ruleValuesKey('{environment: [dev, test]}'),
  multiple: FLAG_KEY,
  implies: mappingKey('values, each with the rules that it gives, such as {web1: {environment: live}}'),
};

/** An empty list leaves a rule unset, as for a host that is in no group. */
const impliedValuesIn = (node: Node): readonly string[] | undefined =>
  node.kind === 'list' && !node.items.length ? [] : SOME_VALUES.read(node)?.map((value) => value.normalize());

function readImplication(file: string, pair: Pair, problems: Problem[]): [string, Implication] {
  const rules = new Map<string, readonly string[]>();
  for (const { key, line, node } of pairsOf(file, pair, problems)) {
    const values = impliedValuesIn(node);
    if (values) rules.set(key, values);
    else problems.push(error('bad-setting', `${key} has to be a value of that rule, or a list`, { file, line }));
  }
  return [pair.key.normalize(), { rules, place: { file, line: pair.line } }];
}

function cycleFrom(start: string, next: (one: string) => readonly string[], chain = [start]): string[] | undefined {
  for (const one of next(chain.at(-1) ?? start)) {
    const cycle = one === start ? [...chain, one] : !chain.includes(one) && cycleFrom(start, next, [...chain, one]);
    if (cycle) return cycle;
  }
  return undefined;
}

export function readRule(file: string, pair: Pair, problems: Problem[]): RuleDeclaration {
  const { key: name, line } = pair;
  const place = { file, line };
  const { default: usual, implies, ...rest } = readKeys(file, pairsOf(file, pair, problems), RULE_KEYS, problems);
  const { values, multiple, inherits = new Map<string, string>() } = rest;
  const defaults = multiple ? usual?.flatMap(splitAtCommas) : usual;
  if (defaults?.[1] !== undefined && !multiple) problems.push(severalValues(name, place));
  problems.push(...valuesNotAllowed(name, [...(defaults ?? []), ...inherits.keys()], values, place));
  const parentOf = (value: string): string[] => [inherits.get(value) ?? []].flat();
  const cycle = [...inherits.keys()].map((start) => cycleFrom(start, parentOf)).find(Boolean);
  if (cycle)
    problems.push(error('bad-setting', `The values of ${name} inherit in a cycle: ${cycle.join(' -> ')}`, place));
  return {
    ...rest,
    name,
    ...(defaults && { default: defaults.join() }),
    ...(implies && { implies: new Map(implies.map((one) => readImplication(file, one, problems))) }),
  };
}

const severalValues = (name: string, place: Place): Problem =>
  error('bad-setting', `The rule ${name} takes one value`, {
    ...place,
    hint: `For several at once, give ${name} \`multiple: true\` under rules.`,
  });

/** A rule that is only implied is weaker than the one that implies it. */
export function withImpliedNames(declared: Declared = []): Declared {
  const added = new Set(declared.map(({ name }) => name));
  return declared.flatMap((rule) => {
    const names = namesImpliedBy(rule).filter((name) => !added.has(name) && added.add(name));
    return [...names.map((name) => ({ name, isUnlisted: true })), rule];
  });
}

function cycleProblems(declared: Declared): Problem[] {
  const namesAfter = (name: string): string[] => {
    const rule = declarationOf(declared, name);
    return rule ? namesImpliedBy(rule) : [];
  };
  for (const { name, implies = new Map<string, Implication>(), multiple } of declared) {
    const ofNames = cycleFrom(name, namesAfter);
    const valuesAfter = (value: string): string[] => implies.get(value)?.rules.get(name)?.flatMap(splitAtCommas) ?? [];
    for (const [value, { rules, place }] of implies) {
      const ofValues = multiple ? cycleFrom(value, valuesAfter) : rules.has(name) && [name, name];
      const cycle = ofValues || (rules.has(ofNames?.[1] ?? '') && ofNames);
      if (cycle) return [error('bad-setting', `\`implies\` goes in a cycle: ${cycle.join(' -> ')}`, place)];
    }
  }
  return [];
}

function problemsOfImplication(
  name: string,
  value: string,
  { rules, place }: Implication,
  declared: Declared,
): Problem[] {
  const wrong = [[name, [value]] as const, ...rules].flatMap(([other, texts]) => {
    const { values, multiple } = declarationOf(declared, other) ?? {};
    const own = splitRules(
      texts.map((text) => ({ name: other, value: text })),
      declared,
    ).map((rule) => rule.value);
    return own.length > 1 && !multiple ? severalValues(other, place) : valuesNotAllowed(other, own, values, place);
  });
  const { clash } = withImplied([{ name, value }], declared);
  if (wrong.length || !clash) return wrong;
  return [error('bad-setting', `${value} contradicts itself: ${clashProblem(clash).message}`, place)];
}

/** For the rules of a project and of those that it extends, together. */
export function implicationProblems(declared: Declared): Problem[] {
  const cycles = cycleProblems(declared);
  if (cycles.length) return cycles;
  return declared.flatMap(({ name, implies }) =>
    [...(implies ?? [])].flatMap(([value, implication]) => problemsOfImplication(name, value, implication, declared)),
  );
}
