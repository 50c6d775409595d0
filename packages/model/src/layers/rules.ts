import { error, nearest, suggest, warning, type Problem } from '@overmodel/render';
import type { Layer, Rule } from './find';
import { selectLayers } from './precedence';

/** What `overmodel.yaml` says of one rule. */
export interface RuleDeclaration {
  readonly name: string;
  readonly required?: boolean;
  readonly env?: string;
  readonly default?: string;
  readonly values?: readonly string[];
  readonly inherits?: ReadonlyMap<string, string>;
}

export type Environment = Readonly<Record<string, string | undefined>>;

export interface ChosenRules {
  /** In order of precedence, in the model's spelling. */
  readonly rules: readonly Rule[];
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
    if ('code' in rule) {
      problems.push(rule);
    } else if ((rules.get(rule.name) ?? rule).value !== rule.value) {
      const message = `The rule ${rule.name} is given two values: ${rules.get(rule.name)!.value} and ${rule.value}`;
      problems.push(error('usage', message, { hint: 'Give each rule once.' }));
    } else {
      rules.set(rule.name, rule);
    }
  }
  return { rules: inDeclaredOrder([...rules.values()], declared), problems };
}

/** The rules of one run: those given, then those from the environment, then the defaults. */
export function chooseRules(
  given: readonly string[],
  layers: readonly Layer[],
  declared: readonly RuleDeclaration[],
  env: Environment,
): ChosenRules {
  const known = knownRules(layers, declared);
  const spelled = spellRules(given, layers, declared);
  const problems = [...spelled.problems];
  const implied: Rule[] = [];
  for (const { name, required, values, ...from } of declared) {
    const typed = spelled.rules.find((rule) => rule.name === name)?.value;
    const fromEnv = (from.env && env[from.env]) || undefined;
    const text = typed ?? fromEnv ?? from.default;
    if (text === undefined) {
      const hint = `Give --rule ${name}=${[...known.get(name)!].join('|') || 'VALUE'}${from.env ? `, or set ${from.env}` : ''}.`;
      if (required && !problems.length) problems.push(error('missing-rule', `The rule ${name} is required`, { hint }));
      continue;
    }
    const value = spelling(text, known.get(name));
    if (!typed) implied.push({ name, value });
    if (values && !values.includes(value)) {
      const origin = !typed && fromEnv ? ` (from ${from.env})` : '';
      problems.push(
        error('unknown-rule', `${name}=${value}${origin} is not an allowed value`, { hint: suggest(value, values) }),
      );
    }
  }
  const rules = inDeclaredOrder([...spelled.rules, ...implied], declared);
  const selected = selectLayers(layers, rules, declared);
  for (const rule of spelled.rules) {
    const listed = declared.some(({ name, values }) => name === rule.name && values);
    if (!listed && !selected.some((layer) => layer.rules.some(({ name }) => name === rule.name)))
      problems.push(selectsNothing(rule, known));
  }
  return { rules, problems };
}

export function inDeclaredOrder(rules: readonly Rule[], declared: readonly RuleDeclaration[]): Rule[] {
  const positions = new Map(declared.map(({ name }, position) => [name, position]));
  const rank = ({ name }: Rule): number => positions.get(name) ?? declared.length;
  return rules.toSorted((a, b) => rank(a) - rank(b));
}

function sameButForCase(text: string, candidates: Iterable<string> = []): string[] {
  const all = [...candidates];
  return all.includes(text) ? [text] : all.filter((candidate) => candidate.toLowerCase() === text.toLowerCase());
}

function spelling(text: string, candidates: Iterable<string> | undefined): string {
  const same = sameButForCase(text, candidates);
  return same.length === 1 ? same[0]! : text;
}

function parseRule(text: string, known: ReadonlyMap<string, ReadonlySet<string>>): Rule | Problem {
  const equals = text.indexOf('=');
  const [typedName, value] = [text.slice(0, Math.max(equals, 0)).trim(), text.slice(equals + 1).trim()];
  if (!value || (equals >= 0 && !typedName)) {
    return error('usage', `The rule "${text}" has an empty ${value ? 'name' : 'value'}`, {
      hint: 'Write it as --rule name=value. Is a shell variable unset?',
    });
  }
  if (equals >= 0) {
    const name = spelling(typedName, known.keys());
    return { name, value: spelling(value, known.get(name)) };
  }
  const all = [...known].flatMap(([name, values]) => [...values].map((one) => ({ name, value: one })));
  const spellings = sameButForCase(
    value,
    all.map((rule) => rule.value),
  );
  const matches = all.filter((rule) => spellings.includes(rule.value));
  if (matches.length === 1) return matches[0]!;
  if (matches.length) {
    const hint = `Write one of: ${matches.map((rule) => `--rule ${rule.name}=${rule.value}`).join(', ')}.`;
    return error('ambiguous-rule', `More than one rule has the value ${value}`, { hint });
  }
  const near = nearest(
    value,
    all.map((rule) => rule.value),
  );
  return error('unknown-rule', `No rule has the value ${value}`, {
    hint: near ? `Did you mean ${near}?` : 'Write it as --rule name=value.',
  });
}

function selectsNothing({ name, value }: Rule, known: ReadonlyMap<string, ReadonlySet<string>>): Problem {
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
