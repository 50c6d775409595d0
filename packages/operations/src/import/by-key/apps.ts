// The app, the template and the rules that a set of copies gets.
import { posix } from 'node:path';
import { DEFAULT_CONFIG_DIR } from '@overmodel/core';
import { joinPath, type RuleSet } from '@overmodel/model';
import { capitalized } from '@overmodel/render';
import { error, failure, getOrAdd, success, type NonEmpty, type Result } from '@overmodel/text';
import type { FoundCopy, FoundSet } from './patterns';

const RULE_PART = /\{([\w.-]+)\}/g;

/** Folders that say what kind of file lies in them, and not whose it is. */
const USUAL_FOLDER = /^(?:\.\.?|src|main|resources|app|conf|configs?|etc|envs?|environments|settings)$/i;

const asName = (text: string): string =>
  text
    .replace(RULE_PART, '')
    .replace(/[^\w-]+/g, '-')
    .replace(/[-_]*-[-_]*/g, '-')
    .replace(/^[-_]+|[-_]+$/g, '');

/** What the file is called, without its rules and its extension. */
export function stemOf(pattern: string): string {
  const name = posix.basename(pattern);
  const folder = asName(posix.basename(posix.dirname(pattern)));
  return asName(name.replace(/(?<=.)\.[^.{}]+$/, '')) || folder || asName(name) || 'app';
}

/** Names for its app, best first. */
function namesFor({ pattern, starred }: FoundSet): string[] {
  const parts = pattern.split('/');
  const stem = stemOf(pattern);
  const folders = parts
    .slice(0, -1)
    .filter((part) => !USUAL_FOLDER.test(part))
    .map(asName)
    .filter(Boolean);
  const stars = starred.map((at) => (at === parts.length - 1 ? stem : asName(parts[at] ?? '')));
  const telling = stars.filter((name) => name && !USUAL_FOLDER.test(name));
  const own = telling.at(-1) ?? folders.at(-1) ?? stem;
  return [
    own,
    telling.join('-') || own,
    ...(own === stem ? [] : [`${own}-${stem}`]),
    [...new Set([...folders, stem])].join('-'),
  ];
}

/** Sets that would get one name all take a longer one. `isTaken` tells the names that are in use. */
export function appNames(sets: readonly FoundSet[], isTaken: (name: string) => boolean): string[] {
  const wanted = sets.map(namesFor);
  const counts = new Map<string, number>();
  for (const name of wanted.flatMap((names) => [...new Set(names)]))
    counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  const used = new Set(['files', 'partials']);
  const isFree = (name: string): boolean => !used.has(name.toLowerCase()) && !isTaken(name);
  return wanted.map((names) => {
    let name = names.find((one) => counts.get(one.toLowerCase()) === 1 && isFree(one)) ?? names[0] ?? '';
    for (let count = 2; !isFree(name); count++) name = `${names[0]}-${count}`;
    used.add(name.toLowerCase());
    return name;
  });
}

export const configDirOf = (app: string): string => joinPath(DEFAULT_CONFIG_DIR, app);

/** The folder of a `*` is the app's target dir, unless a rule stands before it. */
export function targetDirOf({ pattern, starred }: FoundSet): string {
  const parts = pattern.split('/').slice(0, -1);
  const ruled = parts.findIndex((part) => part.search(RULE_PART) >= 0);
  const last = starred.findLast((at) => at < (ruled < 0 ? parts.length : ruled));
  return last === undefined ? '.' : parts.slice(0, last + 1).join('/');
}

/** A pattern as the name of a template, or such a name as a pattern again. */
export const withRuleTags = (pattern: string, spelling: ReadonlyMap<string, string>): string =>
  pattern.replace(RULE_PART, (_part, rule: string) => `{{${spelling.get(rule) ?? ''}@rules.${rule}}}`);

export const withRuleParts = (path: string): string =>
  path.replace(/(?:\{\{|<<) *(?:(?:lower|upper|capitalize) +)?@rules\.([\w.-]+) *(?:\}\}|>>)/g, '{$1}');

export interface Spelled extends FoundSet {
  /** For a rule whose values its files have in another case: the helper that gives that, with a space. */
  readonly spelling: ReadonlyMap<string, string>;
}

const CASES: readonly (readonly [string, (text: string) => string])[] = [
  ['', String],
  ['lower ', (text) => text.toLowerCase()],
  ['upper ', (text) => text.toUpperCase()],
  ['capitalize ', capitalized],
];

/** `Development` and `development` are one value, since their layers would be one file on macOS and Windows. */
export function withOneSpelling(sets: readonly FoundSet[], known: RuleSet): Result<Spelled[]> {
  const usual = new Map<string, string>();
  const found = sets.flatMap(({ copies }) => copies.flatMap(({ rules }) => rules));
  const mixed = found.filter(({ value }) => value !== value.toLowerCase() && value !== value.toUpperCase());
  const spell = ({ name, value }: RuleSet[number]): string =>
    getOrAdd(usual, `${name}=${value.toLowerCase()}`, () => value);
  for (const rule of [...known, ...mixed, ...found]) spell(rule);
  const spelled: Spelled[] = [];
  for (const set of sets) {
    const spelling = new Map<string, string>();
    for (const { name } of set.copies[0].rules) {
      const own = set.copies.flatMap(({ rules }) => rules.filter((rule) => rule.name === name));
      const [helper] = CASES.find(([, change]) => own.every((rule) => change(spell(rule)) === rule.value)) ?? [];
      const odd = own.find((rule) => spell(rule) !== rule.value);
      if (helper === undefined && odd) {
        const hint = `Rename that file, or leave it out with --exclude. Or give this pattern a rule of another name, which first \`implies\` ${name} in overmodel.yaml.`;
        return failure(
          error('not-importable', `${set.pattern} has ${name}=${odd.value}, which is ${spell(odd)} elsewhere`, {
            hint,
          }),
        );
      }
      spelling.set(name, helper ?? '');
    }
    const respell = (copy: FoundCopy): FoundCopy => ({
      ...copy,
      rules: copy.rules.map((rule) => ({ ...rule, value: spell(rule) })),
    });
    const [first, ...more] = set.copies;
    const copies: NonEmpty<FoundCopy> = [respell(first), ...more.map(respell)];
    spelled.push({ ...set, spelling, copies });
  }
  return success(spelled);
}
