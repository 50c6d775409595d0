import {
  error,
  failure,
  getOrAdd,
  isNonEmpty,
  nearest,
  success,
  suggest,
  warning,
  type Problem,
  type Result,
} from '@overmodel/text';
import type { ReadVariable } from '../outside/outside';
import { isInForce, rulesInForce, type Layer, type RuleDeclaration } from './layer';
import { selectLayers } from './precedence';
import { givesRule, valueOfRule, type Rule, type RuleSet } from './rule-set';

type KnownRules = ReadonlyMap<string, ReadonlySet<string>>;

interface RuleFromEnv extends Rule {
  readonly variable: string;
}

export interface ChosenRules {
  /** In order of precedence, in the model's spelling. */
  readonly rules: RuleSet;
  /** Those of them that the environment gave, each with its variable. */
  readonly fromEnv?: readonly RuleFromEnv[];
  readonly problems: readonly Problem[];
}

/** Every rule name of the model and the declarations, with its values. */
export function knownRules(layers: readonly Layer[], declared: readonly RuleDeclaration[]): Map<string, Set<string>> {
  const known = new Map(
    declared.map(({ name, values = [], inherits }) => [name, new Set([...values, ...(inherits?.keys() ?? [])])]),
  );
  for (const { name, value } of layers.flatMap((layer) => layer.rules)) {
    if (value) known.set(name, (known.get(name) ?? new Set<string>()).add(value));
  }
  return known;
}

/** Turns rules as they were typed into the model's own. It adds none and warns of nothing. */
export function spellRules(
  given: readonly string[],
  layers: readonly Layer[],
  declared: readonly RuleDeclaration[],
): ChosenRules {
  const known = knownRules(layers, declared);
  const problems: Problem[] = [];
  const rules = new Map<string, Rule>();
  for (const text of given) {
    const rule = parseRule(text.normalize(), known);
    if (!rule.ok) {
      problems.push(rule.error);
      continue;
    }
    const { name, value } = rule.value;
    const earlier = getOrAdd(rules, name, () => rule.value).value;
    if (earlier !== value)
      problems.push(
        error('usage', `The rule ${name} is given two values: ${earlier} and ${value}`, {
          hint: 'Give each rule once.',
        }),
      );
  }
  return { rules: inDeclaredOrder([...rules.values()], declared), problems };
}

/** The rules of one run: those given, then those from the environment, then the defaults. One that `needsNoLayer` may select none. */
export function chooseRules(
  given: readonly string[],
  layers: readonly Layer[],
  declared: readonly RuleDeclaration[],
  variable: ReadVariable = () => undefined,
  needsNoLayer: (rule: Rule) => boolean = () => false,
): ChosenRules {
  const known = knownRules(layers, declared);
  const spelled = spellRules(given, layers, declared);
  const implied = declared
    .filter(({ name }) => !givesRule(spelled.rules, name))
    .flatMap((declaration) => impliedRule(declaration, variable, known) ?? []);
  const rules = inDeclaredOrder(
    rulesInForce([...spelled.rules, ...implied.map(({ name, value }) => ({ name, value }))], declared),
    declared,
  );
  const isTaken = ({ name }: Rule): boolean => givesRule(rules, name);
  const fromEnv = implied.filter(isTaken).filter((rule): rule is RuleFromEnv => rule.variable !== undefined);

  const problems = [...spelled.problems];
  for (const declaration of declared) {
    const { name, required } = declaration;
    const value = valueOfRule(rules, name);
    if (value !== undefined) problems.push(...valueProblems(declaration, value, fromEnv));
    else if (required && !problems.length && isInForce(name, rules, declared))
      problems.push(missingRule(declaration, known));
  }

  const selected = selectLayers(layers, rules, declared);
  for (const rule of spelled.rules.filter(isTaken)) {
    const listed = declared.some(({ name, values }) => name === rule.name && values);
    if (!listed && !needsNoLayer(rule) && !selected.some((layer) => givesRule(layer.rules, rule.name)))
      problems.push(selectsNothing(rule, known));
  }
  return { rules, fromEnv, problems };
}

function impliedRule(
  { name, env, default: usual }: RuleDeclaration,
  read: ReadVariable,
  known: KnownRules,
): (Rule & Partial<RuleFromEnv>) | undefined {
  // A `.env` file from Windows leaves a CR after the value, and `set X=live && …` a space.
  const textOf = (one: string): string | undefined => read(one)?.trim().normalize();
  const variable = env?.find(textOf);
  const text = variable ? unquoted(textOf(variable) ?? '', known.get(name)) : usual;
  return text === undefined ? undefined : { name, value: spelling(text, known.get(name)), variable };
}

/** Docker's `--env-file` and Windows' `set` keep the quotes around a value. */
function unquoted(text: string, values: Iterable<string> | undefined): string {
  const inner = /^(["'])(.+)\1$/.exec(text)?.[2];
  return inner !== undefined && sameButForCase(inner, values).length ? inner : text;
}

function missingRule({ name, env }: RuleDeclaration, known: KnownRules): Problem {
  const values = [...(known.get(name) ?? [])].join('|') || 'VALUE';
  const orVariable = env ? `, or set ${env.join(' or ')}` : '';
  return error('missing-rule', `The rule ${name} is required`, { hint: `Give --rule ${name}=${values}${orVariable}.` });
}

function valueProblems({ name, values }: RuleDeclaration, value: string, fromEnv: readonly RuleFromEnv[]): Problem[] {
  if (!values || values.includes(value)) return [];
  const variable = fromEnv.find((rule) => rule.name === name)?.variable;
  const origin = variable ? ` (from ${variable})` : '';
  return [error('unknown-rule', `${name}=${value}${origin} is not an allowed value`, { hint: suggest(value, values) })];
}

export function inDeclaredOrder(rules: RuleSet, declared: readonly RuleDeclaration[]): Rule[] {
  const positions = new Map(declared.map(({ name }, position) => [name, position]));
  const rank = ({ name }: Rule): number => positions.get(name) ?? declared.length;
  return rules.toSorted((a, b) => rank(a) - rank(b));
}

function sameButForCase(text: string, candidates: Iterable<string> = []): string[] {
  const all = [...candidates];
  return all.includes(text) ? [text] : all.filter((candidate) => candidate.toLowerCase() === text.toLowerCase());
}

function spelling(text: string, candidates: Iterable<string> | undefined): string {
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
  const name = spelling(typedName, known.keys());
  return success({ name, value: spelling(value, known.get(name)) });
}

function ruleWithValue(value: string, known: KnownRules): Result<Rule> {
  const all = [...known].flatMap(([name, values]) => [...values].map((one) => ({ name, value: one })));
  const allValues = all.map((rule) => rule.value);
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

function selectsNothing({ name, value }: Rule, known: KnownRules): Problem {
  const values = [...(known.get(name) ?? [])];
  const near = known.has(name) ? undefined : nearest(name, known.keys());
  let hint: string | undefined;
  if (values.includes(value)) hint = 'Its layers lie under other rules than the ones given.';
  else if (sameButForCase(value, values).length > 1)
    hint = `Match the case of one: ${sameButForCase(value, values).join(', ')}.`;
  else if (nearest(value, values)) hint = `Did you mean ${name}=${nearest(value, values)}?`;
  else if (near) hint = `Did you mean ${near}=${value}?`;
  else if (values.length)
    hint = `The model has layers for: ${values.slice(0, 12).join(', ')}${values.length > 12 ? ', …' : '.'}`;
  return warning('unused-rule', `The rule ${name}=${value} selects no layer`, { hint });
}
