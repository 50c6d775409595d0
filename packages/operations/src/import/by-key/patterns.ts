// Finds the copies that patterns stand for.
import { resolve } from 'node:path';
import { isNoTemplate, realLocation } from '@overmodel/core';
import { joinPath, rulesOfEntry, type Files, type Rule, type RuleSet } from '@overmodel/model';
import { error, failure, groupsOf, isNonEmpty, literally, success, type NonEmpty, type Result } from '@overmodel/text';

export interface FoundCopy {
  /** From the current folder. */
  readonly file: string;
  readonly rules: RuleSet;
}

/** The copies of one file. */
export interface FoundSet {
  /** The pattern, with what each `*` stood for in its place. */
  readonly pattern: string;
  /** The parts of that in which a `*` stood. */
  readonly starred: readonly number[];
  readonly copies: NonEmpty<FoundCopy>;
}

interface Match extends FoundCopy, Omit<FoundSet, 'copies'> {}

const WILD = /(\{[\w.-]+\}|\*)/;

/** What a name is under one part of a pattern. Neither a rule nor a `*` takes a dot at its start. */
function matcherOf(part: string): (name: string) => { spelled: string; rules: Rule[] } | undefined {
  const pieces = part.normalize().split(WILD);
  const source = pieces.map((piece, index) => {
    if (index % 2 === 0) return `(${literally(piece)})`;
    // In `*-{environment}.yaml`, the rule is the last word.
    return piece === '*' ? '(.*)' : '([^.].*?)';
  });
  const pattern = new RegExp(`^${part.startsWith('.') ? '' : '(?!\\.)'}${source.join('')}$`);
  return (name) => {
    const texts = pattern.exec(name.normalize())?.slice(1);
    if (!texts) return undefined;
    const isRule = (index: number): boolean => index % 2 === 1 && pieces[index] !== '*';
    return {
      spelled: texts.map((text, index) => (isRule(index) ? pieces[index] : text)).join(''),
      rules: texts.flatMap((value, index) => (isRule(index) ? { name: pieces[index]?.slice(1, -1) ?? '', value } : [])),
    };
  };
}

function listed(files: Files, folder: string): ReturnType<Files['list']> {
  try {
    return files.list(folder || '.').filter(({ name }) => !isNoTemplate(name) && name !== 'node_modules');
  } catch {
    return [];
  }
}

const below = (path: string, name: string): string => (path ? joinPath(path, name) : name);

/** A rule that stands twice in a pattern has one value. */
function withRules(earlier: RuleSet, more: RuleSet): RuleSet | undefined {
  const byName = groupsOf([...earlier, ...more], ({ name }) => name);
  return byName.every((same) => same.every(({ value }) => value === same[0].value))
    ? byName.map(([rule]) => rule)
    : undefined;
}

function matchesOf(files: Files, parts: readonly string[], from: Match, skips: (file: string) => boolean): Match[] {
  const [part, ...rest] = parts;
  if (part === undefined) return [from];
  if (part === '..')
    return matchesOf(files, rest, { ...from, file: below(from.file, part), pattern: below(from.pattern, part) }, skips);
  const matcher = matcherOf(part === '**' ? '*' : part);
  const depth = from.pattern ? from.pattern.split('/').length : 0;
  const deeper = listed(files, from.file).flatMap(({ name, folder, link }) => {
    const [file, found] = [below(from.file, name), matcher(name)];
    const rules = found && withRules(from.rules, found.rules);
    if (!found || !rules || folder !== rest.length > 0 || (link && part === '**') || skips(file)) return [];
    const starred = part.includes('*') ? [...from.starred, depth] : from.starred;
    const next = { file, rules, starred, pattern: below(from.pattern, found.spelled) };
    return matchesOf(files, part === '**' ? parts : rest, next, skips);
  });
  return part === '**' ? [...matchesOf(files, rest, from, skips), ...deeper] : deeper;
}

/** `pattern` is from the current folder, with slashes. What `skips` names is neither a copy nor a folder of copies. */
export function findSets(files: Files, pattern: string, skips: (file: string) => boolean): Result<FoundSet[]> {
  if (!rulesOfEntry({ path: pattern }).length)
    return failure(
      error('usage', `${pattern} has no rule in it`, {
        hint: "Give a pattern in quotes, such as 'config.{environment}.json', or give each copy as --copy RULES:FILE.",
      }),
    );
  const matches = matchesOf(files, pattern.split('/'), { file: '', pattern: '', rules: [], starred: [] }, skips);
  matches.sort((a, b) => (a.file < b.file ? -1 : 1));
  if (!isNonEmpty(matches))
    return failure(
      error('not-importable', `No file matches ${pattern}`, {
        hint: 'A pattern starts at the current folder. {name} stands for the value of a rule, and * for the name of an app.',
      }),
    );
  return success(groupsOf(matches, (match) => match.pattern).map((copies) => ({ ...copies[0], copies })));
}

/** A link to another copy is that very file, and follows it. */
export function withoutLinks(cwd: string, all: readonly FoundSet[]): { sets: FoundSet[]; links: string[] } {
  const root = realLocation(cwd);
  const located = [...new Set(all.flatMap(({ copies }) => copies.map(({ file }) => file)))].map((file) => ({
    file,
    location: realLocation(resolve(cwd, file)),
  }));
  const links = new Set(
    groupsOf(located, ({ location }) => location).flatMap((same) => {
      const real = same.find(({ file, location }) => resolve(root, file) === location) ?? same[0];
      return same.flatMap((one) => (one === real ? [] : one.file));
    }),
  );
  const sets = all.flatMap((set) => {
    const copies = set.copies.filter(({ file }) => !links.has(file));
    return isNonEmpty(copies) ? { ...set, copies } : [];
  });
  return { sets, links: [...links] };
}
