import type { Rule } from '@overmodel/model';

/** Rules as reports and the record spell them: `name=value`. */
export function ruleTexts(rules: readonly Rule[]): string[] {
  return rules.map(({ name, value }) => `${name}=${value}`);
}

export function rulesFrom(texts: readonly string[]): Rule[] {
  return texts.map((text) => ({ name: text.slice(0, text.indexOf('=')), value: text.slice(text.indexOf('=') + 1) }));
}

export function labelOf(rules: readonly string[]): string {
  return rules.join(', ') || 'no rules';
}

/** The same for two sets of the same rules, in whatever order. */
export function ruleSetKey(rules: readonly Rule[]): string {
  return ruleTexts(rules).sort().join('\0');
}
