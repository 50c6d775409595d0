// The rules of one run.
import { error, getOrAdd, nearest, suggest, warning, type Problem } from '@overmodel/text';
import type { ReadVariable } from '../outside/outside';
import {
  declarationOf,
  isInForce,
  lineageOf,
  splitAtCommas,
  splitRules,
  valuesOfRule,
  type Declared,
  type RuleDeclaration,
} from './declaration';
import { settleRules, type Fallback } from './implied';
import type { Layer } from './layer';
import { selectLayers } from './precedence';
import { givesRule, hasRule, ruleSetKey, type Rule, type RuleSet } from './rule-set';
import {
  clashProblem,
  declaredValues,
  knownRules,
  sameButForCase,
  spelling,
  spellRules,
  type KnownRules,
  type SpelledRules,
} from './spelling';

const MOST_CHOICES = 30;

interface RuleFromEnv extends Rule {
  readonly variable: string;
}

/** In order of precedence, in the model's spelling. */
export interface ChosenRules extends SpelledRules {
  /** Those of them that the environment gave, each with its variable. */
  readonly fromEnv?: readonly RuleFromEnv[];
}

/** Those given, then what they imply, then those from the environment, then the defaults. One that `needsNoLayer` may select none. */
export function chooseRules(
  given: readonly string[],
  layers: readonly Layer[],
  declared: Declared,
  read: ReadVariable = () => undefined,
  needsNoLayer: (rule: Rule) => boolean = () => false,
): ChosenRules {
  const known = knownRules(layers, declared);
  const spelled = spellRules(given, layers, declared);
  const variables = new Map<string, string | undefined>();
  const fallback: Fallback = (declaration) => {
    const { value, variable } = usualValue(declaration, read, known);
    variables.set(declaration.name, variable);
    return value;
  };
  const { clash, rules: settled, implied } = settleRules(spelled.rules, declared, fallback);
  // Where only the flags' own layers matter, a default that contradicts them gives way.
  const rules = clash
    ? settleRules(spelled.rules, declared, (one) => (one.implies ? undefined : fallback(one))).rules
    : settled;
  const fromEnv = rules.flatMap((rule) => {
    const variable = implied.has(rule.name) ? undefined : variables.get(rule.name);
    return variable ? { ...rule, variable } : [];
  });

  const problems = clash && !spelled.problems.length ? [clashProblem(clash)] : [...spelled.problems];
  for (const declaration of declared) {
    const { name, required } = declaration;
    const rule = rules.find((one) => one.name === name);
    const variable = fromEnv.find((one) => one.name === name)?.variable;
    if (rule && needsNoLayer(rule) && !declaration.values) continue;
    if (rule) problems.push(...valueProblems(rule, declared, known, variable));
    else if (required && !problems.length && isInForce(name, rules, declared))
      problems.push(missingRule(declaration, known));
  }
  const typed = splitRules(spelled.rules, declared).filter(
    (rule) => givesRule(rules, rule.name) && !needsNoLayer(rule),
  );
  return { rules, fromEnv, problems: [...problems, ...idleRules(typed, rules, layers, declared)] };
}

function usualValue(
  { name, env, multiple, default: usual }: RuleDeclaration,
  read: ReadVariable,
  known: KnownRules,
): Partial<RuleFromEnv> {
  // A `.env` file from Windows leaves a CR after the value, and `set X=live && …` a space.
  const textOf = (one: string): string | undefined => read(one)?.trim().normalize();
  const variable = env?.find(textOf);
  const text = variable ? unquoted(textOf(variable) ?? '', known.get(name)) : usual;
  if (text === undefined) return {};
  const values = multiple ? splitAtCommas(text) : [text];
  return { value: values.map((value) => spelling(value, known.get(name))).join(), variable };
}

/** Docker's `--env-file` and Windows' `set` keep the quotes around a value. */
function unquoted(text: string, values: ReadonlySet<string> | undefined): string {
  const inner = /^(["'])(.+)\1$/.exec(text)?.[2];
  const isKnown = (value: string): boolean => sameButForCase(value, values).length > 0;
  return inner !== undefined && [inner, ...splitAtCommas(inner)].some(isKnown) ? inner : text;
}

function missingRule({ name, env }: RuleDeclaration, known: KnownRules): Problem {
  const values = [...(known.get(name) ?? [])];
  const choices = values.length > MOST_CHOICES ? 'VALUE' : values.join('|') || 'VALUE';
  const orVariable = env ? `, or set ${env.join(' or ')}` : '';
  return error('missing-rule', `The rule ${name} is required`, {
    hint: `Give --rule ${name}=${choices}${orVariable}.`,
  });
}

/** For a list of values that the rule has each. */
function multipleHint({ name, value }: Rule, known: KnownRules): string | undefined {
  const [values, pieces] = [known.get(name), splitAtCommas(value)];
  const isList = pieces.length > 1 && !values?.has(value) && pieces.every((one) => sameButForCase(one, values).length);
  return isList ? `For several values at once, write in overmodel.yaml: rules: {${name}: {multiple: true}}` : undefined;
}

/** Without `values`, a rule that implies others takes those that the project names. Any other would get defaults in silence. */
export function valueProblems(rule: Rule, declared: Declared, known: KnownRules, variable?: string): Problem[] {
  const { name } = rule;
  const { values, implies, multiple, default: usual = '' } = declarationOf(declared, name) ?? {};
  const origin = variable ? ` (from ${variable})` : '';
  const isClosed = implies !== undefined && !multiple;
  const isAllowed = (value: string): boolean =>
    values?.includes(value) ?? (!isClosed || value === usual || known.get(name)?.has(value) === true);
  const wrong = valuesOfRule(rule, declared).filter((value) => !isAllowed(value));
  const hint = multiple ? undefined : multipleHint(rule, known);
  if (!wrong.length && hint && variable)
    return [warning('unused-rule', `The rule ${name}=${rule.value}${origin} selects no layer`, { hint })];
  return wrong.map((value) =>
    error('unknown-rule', `${name}=${value}${origin} is not an allowed value`, {
      hint: hint ?? suggest(value, values ?? [...(known.get(name) ?? [])]),
    }),
  );
}

const namedValues = new WeakMap<Declared, ReadonlySet<string>>();

/** Those of the typed rules that select no layer, unless the project file names their values. */
function idleRules(typed: RuleSet, rules: RuleSet, layers: readonly Layer[], declared: Declared): Problem[] {
  const inProjectFile = getOrAdd(namedValues, declared, () => {
    const named = declaredValues(declared.map((one) => ({ ...one, inherits: undefined })));
    return new Set(named.map((rule) => ruleSetKey([rule])));
  });
  const doubtful = typed.filter((rule) => {
    const { values, implies, multiple } = declarationOf(declared, rule.name) ?? {};
    // One of several values may have layers only beside another.
    const isKnown = multiple ? knownRules(layers, declared).get(rule.name)?.has(rule.value) : implies !== undefined;
    return !values && !isKnown && !inProjectFile.has(ruleSetKey([rule]));
  });
  const selected = doubtful.length ? selectLayers(layers, rules, declared) : [];
  const isUsed = (rule: Rule): boolean =>
    lineageOf(rule, declared).some((value) => selected.some((layer) => hasRule(layer.rules, { ...rule, value }))) ||
    selected.some(({ needs }) => needs?.includes(rule.name)) ||
    layers.some(({ unless }) => unless && hasRule(unless, rule));
  return doubtful.filter((rule) => !isUsed(rule)).map((rule) => selectsNothing(rule, knownRules(layers, declared)));
}

function selectsNothing(rule: Rule, known: KnownRules): Problem {
  const hint = multipleHint(rule, known) ?? idleHint(rule, known);
  return warning('unused-rule', `The rule ${rule.name}=${rule.value} selects no layer`, { hint });
}

function idleHint({ name, value }: Rule, known: KnownRules): string | undefined {
  const values = [...(known.get(name) ?? [])];
  if (values.includes(value)) return 'Its layers lie under other rules than the ones given.';
  const alike = sameButForCase(value, known.get(name));
  if (alike.length > 1) return `Match the case of one: ${alike.join(', ')}.`;
  const nearValue = nearest(value, values);
  if (nearValue) return `Did you mean ${name}=${nearValue}?`;
  const nearName = known.has(name) ? undefined : nearest(name, known.keys());
  if (nearName) return `Did you mean ${nearName}=${value}?`;
  if (!values.length) return undefined;
  return `The model has layers for: ${values.slice(0, 12).join(', ')}${values.length > 12 ? ', …' : '.'}`;
}
