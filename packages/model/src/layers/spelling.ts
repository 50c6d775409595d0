// Rules as people type them, in the project's own spelling.
import { error, failure, getOrAdd, isNonEmpty, nearest, success, type Problem, type Result } from '@overmodel/text';
import { inDeclaredOrder, isMultiple, joinValues, splitAtCommas, splitRules, type Declared } from './declaration';
import { withImplied, type Clash, type Implied } from './implied';
import type { Layer } from './layer';
import { describeRules, type Rule, type RuleSet } from './rule-set';

export type KnownRules = ReadonlyMap<string, ReadonlySet<string>>;

export interface SpelledRules {
  readonly rules: RuleSet;
  readonly problems: readonly Problem[];
}

/** The values that the declarations name, apart from defaults. */
export function declaredValues(declared: Declared): Rule[] {
  return declared.flatMap(({ name, values = [], inherits, implies }) => [
    ...[...values, ...(inherits?.keys() ?? []), ...(implies?.keys() ?? [])].map((value) => ({ name, value })),
    ...[...(implies?.values() ?? [])].flatMap(({ rules }) =>
      splitRules(
        [...rules].flatMap(([other, own]) => own.map((value) => ({ name: other, value }))),
        declared,
      ),
    ),
  ]);
}

const knowns = new WeakMap<readonly Layer[], WeakMap<Declared, KnownRules>>();

/** Every rule name of the model and the declarations, with its values. */
export function knownRules(layers: readonly Layer[], declared: Declared): KnownRules {
  const byDeclared = getOrAdd(knowns, layers, () => new WeakMap());
  return getOrAdd(byDeclared, declared, () => {
    const known = new Map(declared.map(({ name, values }) => [name, new Set(values)]));
    const ofLayers = layers.flatMap(({ rules, unless }) => (unless ? [...rules, ...unless] : rules));
    for (const { name, value } of [...declaredValues(declared), ...ofLayers])
      if (value) getOrAdd(known, name, () => new Set()).add(value);
    return known;
  });
}

export function sameButForCase(text: string, candidates: ReadonlySet<string> = new Set()): string[] {
  if (candidates.has(text)) return [text];
  return [...candidates].filter((candidate) => candidate.toLowerCase() === text.toLowerCase());
}

export function spelling(text: string, candidates: ReadonlySet<string> | undefined): string {
  const [only = text, rival] = sameButForCase(text, candidates);
  return rival === undefined ? only : text;
}

function parseRule(text: string, known: KnownRules): Result<Rule> {
  const equals = text.indexOf('=');
  const [typedName, value] = [text.slice(0, Math.max(equals, 0)).trim(), text.slice(equals + 1).trim()];
  if (!value || (equals >= 0 && !typedName)) {
    const hint = 'Write it as --rule name=value. Is a shell variable unset?';
    return failure(error('usage', `The rule "${text}" has an empty ${value ? 'name' : 'value'}`, { hint }));
  }
  if (equals < 0) return ruleWithValue(value, known);
  const name = spelling(typedName, new Set(known.keys()));
  return success({ name, value: spelling(value, known.get(name)) });
}

function ruleWithValue(value: string, known: KnownRules): Result<Rule> {
  const all = [...known].flatMap(([name, values]) => [...values].map((one) => ({ name, value: one })));
  const allValues = new Set(all.map((rule) => rule.value));
  const spellings = sameButForCase(value, allValues);
  const matches = all.filter((rule) => spellings.includes(rule.value));
  if (matches.length > 1) {
    const hint = `Write one of: ${matches.map((rule) => `--rule ${rule.name}=${rule.value}`).join(', ')}.`;
    return failure(error('ambiguous-rule', `More than one rule has the value ${value}`, { hint }));
  }
  if (isNonEmpty(matches)) return success(matches[0]);
  const near = nearest(value, allValues);
  const hint = near ? `Did you mean ${near}?` : 'Write it as --rule name=value.';
  return failure(error('unknown-rule', `No rule has the value ${value}`, { hint }));
}

function namesMultiple(text: string, declared: Declared): boolean {
  const names = new Set(declared.map(({ name }) => name));
  return text.includes('=') && isMultiple(declared, spelling(text.slice(0, text.indexOf('=')).trim(), names));
}

/** For the pieces of `a=1,2,b=3`. One without a name continues the rule before it, if that is `multiple`. */
export function withContinued(pieces: readonly string[], declared: Declared): string[] {
  let lead = '';
  return pieces.map((piece) => {
    if (!piece.includes('=')) return lead + piece;
    lead = namesMultiple(piece, declared) ? piece.slice(0, piece.indexOf('=') + 1) : '';
    return piece;
  });
}

const implication = ({ by, name, value }: Implied): string =>
  `${describeRules([by])} implies ${value ? `${name}=${value}` : `no ${name}`}`;

export function clashProblem({ implied, rival }: Clash): Problem {
  const other = rival.by ? implication({ place: {}, ...rival, by: rival.by }) : `${describeRules([rival])} is given`;
  const message = `${implication(implied)}, but ${other}`;
  const hint = rival.by ? 'Give only one of the two.' : `Leave --rule ${rival.name} out.`;
  return error('usage', message, { ...implied.place, hint });
}

/** In the order in which they were typed. */
export function spellTyped(given: readonly string[], known: KnownRules, declared: Declared): SpelledRules {
  const problems: Problem[] = [];
  const parsed: Rule[] = [];
  const pieces = given.flatMap((text) =>
    namesMultiple(text, declared) ? withContinued(splitAtCommas(text), declared) : text,
  );
  for (const piece of pieces) {
    const rule = parseRule(piece.normalize(), known);
    if (!rule.ok) {
      problems.push(rule.error);
      continue;
    }
    const { name, value } = rule.value;
    const earlier = parsed.find((one) => one.name === name)?.value ?? value;
    parsed.push(rule.value);
    if (earlier === value || isMultiple(declared, name)) continue;
    const hint = 'Give each rule once. For several values at once, declare it `multiple` in overmodel.yaml.';
    problems.push(error('usage', `The rule ${name} is given two values: ${earlier} and ${value}`, { hint }));
  }
  const rules = joinValues(parsed, declared);
  const { clash } = withImplied(rules, declared);
  return { rules, problems: clash ? [...problems, clashProblem(clash)] : problems };
}

/** In order of precedence. It adds none and warns of nothing. */
export function spellRules(given: readonly string[], layers: readonly Layer[], declared: Declared): SpelledRules {
  const { rules, problems } = spellTyped(given, knownRules(layers, declared), declared);
  return { rules: inDeclaredOrder(rules, declared), problems };
}
