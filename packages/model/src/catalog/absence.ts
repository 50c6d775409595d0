import type { Absent } from '@overmodel/render';
import { describePlace, getOrAdd, nearest } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { describeRules, type RuleSet } from '../layers/rule-set';
import type { Merged } from '../merge/variable';
import { escapedDotHint } from '../settings/escaped-dot';
import { givesValue, placeOfSetting } from '../settings/setting';
import type { Catalog } from './catalog';

const MOST_SUGGESTIONS = 30;
const MOST_RULE_SETS = 6;

/** For each name, the layers that give it a value. Building it reads every layer, which only an error pays for. */
const indexes = new WeakMap<Catalog, Map<string, Layer[]>>();

function layersByName(catalog: Catalog): Map<string, Layer[]> {
  const index = new Map<string, Layer[]>();
  for (const layer of catalog.layers.filter(({ rules, when }) => rules.length || when)) {
    for (const setting of catalog.read(layer).documents.flatMap(({ settings }) => settings))
      if (givesValue(setting)) getOrAdd(index, setting.name, () => []).push(layer);
  }
  return index;
}

const layersThatSet = (catalog: Catalog, name: string): readonly Layer[] =>
  getOrAdd(indexes, catalog, () => layersByName(catalog)).get(name) ?? [];

function describeLayer({ rules, when, file }: Layer): string {
  const condition = when && `the \`when\` at ${describePlace({ file, line: when.line })}`;
  return [rules.length && describeRules(rules), condition].filter(Boolean).join(' with ');
}

/** Words for a variable that has no value: what it is, and where a value can be had. They name `rules`, if there are any. */
export function absenceDescriber(
  catalog: Catalog,
  merged: Merged,
  rules: RuleSet,
): (kind: Absent['kind'], name: string) => ReturnType<Absent['describe']> {
  const under = rules.length ? ` for ${describeRules(rules)}` : '';
  const suggestions = new Map<string, string | undefined>();

  function suggestion(name: string): string | undefined {
    // Each search goes through every name, and past a few dozen the cause is not a typo.
    if (suggestions.has(name) || suggestions.size >= MOST_SUGGESTIONS) return suggestions.get(name);
    const near = nearest(name, merged.variables.keys());
    const variable = near === undefined ? undefined : merged.variables.get(near);
    const setting = variable?.winner ?? variable?.settings[0];
    return suggestions
      .set(name, near && `Did you mean ${near}${setting ? ` (${describePlace(placeOfSetting(setting))})` : ''}?`)
      .get(name);
  }

  function ruleHint(rule: string): string {
    const near = catalog.ruleNames().includes(rule) ? undefined : nearest(rule, catalog.ruleNames());
    return `${near ? `Did you mean @rules.${near}?\n` : ''}Give --rule ${rule}=VALUE.`;
  }

  return (kind, name) => {
    if (name.startsWith('@rules.')) return { message: `${name} has no value${under}`, hint: ruleHint(name.slice(7)) };
    const ruleSets = [...new Set(layersThatSet(catalog, name).map(describeLayer))];
    const more = ruleSets.length > MOST_RULE_SETS ? '; …' : '.';
    const elsewhere = ruleSets.length
      ? `It has a value for ${ruleSets.slice(0, MOST_RULE_SETS).join('; ')}${more}`
      : undefined;
    if (kind === 'missing')
      return { message: `${name} is not defined${under}`, hint: elsewhere ?? escapedDotHint(name) ?? suggestion(name) };

    const variable = merged.variables.get(name);
    const { description, env } = merged.metadata.get(name) ?? {};
    const setting = variable?.settings.at(-1);
    const origin =
      setting && `It is ${variable?.removed ? 'unset' : 'declared'} at ${describePlace(placeOfSetting(setting))}.`;
    const remedy = `Give it a value in the model${env ? `, set ${env}` : ''}, or add --set ${name}=VALUE.`;
    return {
      message: `${name} has no value${under}`,
      hint: [description, origin, elsewhere, remedy].filter(Boolean).join('\n'),
    };
  };
}
