import { literally } from '@overmodel/text';
import type { RuleDeclaration } from './layer';
import { valueOfRule, type Rule, type RuleSet } from './rule-set';

// An entry of `modelDirs` is a folder, one file, or a pattern whose `{name}` parts are rules.
const RULE_PART = /\{([\w.-]+)\}/g;

export const holdsRulePart = (path: string): boolean => path.search(RULE_PART) >= 0;

/** The entry itself, or the folder in which its pattern starts. */
export function baseOfEntry(entry: string): string {
  const names = entry.split('/');
  const first = names.findIndex(holdsRulePart);
  return first < 0 ? entry : names.slice(0, first).join('/') || (first ? '/' : '.');
}

/** The names of the rules in an entry. */
export const rulesOfEntry = (entry: string): string[] => Array.from(entry.matchAll(RULE_PART), ([, name = '']) => name);

/** The path that an entry stands for under some rules. */
export function entryUnder(entry: string, rules: RuleSet): string {
  return entry.replace(RULE_PART, (_part, name: string) => valueOfRule(rules, name) ?? '');
}

/** The rules under which a file or folder of this name fits one part of a pattern. A rule with declared values takes only those. */
export function matchPart(part: string, name: string, declared: readonly RuleDeclaration[] = []): Rule[] | undefined {
  const pieces = part.normalize().split(RULE_PART);
  const source = pieces.map((piece, index) => {
    if (index % 2 === 0) return literally(piece);
    const { values, inherits } = declared.find((rule) => rule.name === piece) ?? {};
    return values ? `(${[...values, ...(inherits?.values() ?? [])].map(literally).join('|')})` : '([^.].*?)';
  });
  const match = new RegExp(`^${source.join('')}$`).exec(name.normalize());
  return match?.slice(1).map((value, index) => ({ name: pieces[2 * index + 1] ?? '', value }));
}
