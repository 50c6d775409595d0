import type { Changes, Effects, LikeChanges } from '@overmodel/core';
import {
  describePlace,
  htmlText,
  markdownFence,
  markdownTable,
  markdownText,
  markdownValue,
  plural,
  type Report,
  someOf,
} from '@overmodel/text';
import { oneLine } from '../terminal/paint';
import { countOfReached, diffOfLike } from './effects';

/** GitHub refuses a comment of more than 65,536 characters. */
const LONGEST = 60_000;
const LONGEST_VALUE = 200;
const MOST_ROWS = 100;

const SCREEN = 48;

/** These change outputs in ways that no diff shows, and a reviewer does not see stderr. */
const FOR_REVIEWERS: readonly string[] = ['default-changed', 'lost-override', 'not-compared'];

function cell(value: string | undefined): string {
  if (value === undefined) return '_no value_';
  return markdownValue(value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value);
}

function briefSections({ variables, targets }: Changes): string[] {
  const inFence = [
    ...variables.map(({ name, from, to }) => `# ${name}: ${oneLine(from)} -> ${oneLine(to)}\n`),
    ...targets.map((target) => diffOfLike(target, true)),
  ].join('');
  if (!inFence) return [];
  return [markdownFence('diff', inFence)];
}

function foldedDiff(target: LikeChanges, manyDirs: boolean): string {
  const { configDir, path, change } = target;
  const summary = `<code>${htmlText(manyDirs ? `${configDir}: ${path}` : path)}</code> ${change}`;
  return `<details><summary>${summary}</summary>\n\n${markdownFence('diff', diffOfLike(target, false))}\n</details>\n`;
}

function sectionsOf(changes: Changes, manyDirs: boolean, brief: boolean): string[] {
  const { labels, variables, targets, breaks } = changes;
  const sections = [
    `### ${someOf(labels.map(markdownValue), 10, ' · ')}\n`,
    ...breaks.map(
      (problem) =>
        `**Breaks:** ${markdownText([describePlace(problem), problem.message].filter(Boolean).join(': '))}\n`,
    ),
  ];
  const rows = variables.slice(0, MOST_ROWS).map(({ name, from, to }) => [markdownValue(name), cell(from), cell(to)]);
  if (rows.length && !brief) sections.push(markdownTable(['variable', 'before', 'after'], rows));
  if (variables.length > MOST_ROWS) sections.push(`And ${plural(variables.length - MOST_ROWS, 'more variable')}.\n`);
  if (brief) return [...sections, ...briefSections(changes)];
  return [...sections, ...targets.map((target) => foldedDiff(target, manyDirs))];
}

export function countsMarkdown(effects: Effects): string {
  const reached = countOfReached(effects);
  const affected = reached ? `Affected: ${plural(reached, 'rule combination')}.` : 'No value and no target changes.';
  return `${affected} Not affected: ${plural(effects.unaffected, 'rule combination')}.\n`;
}

/** `opening` are the paragraphs before the changes. */
export function effectsMarkdown(
  opening: readonly string[],
  { changes, notices, problems }: Effects & Report,
  manyDirs: boolean,
): string {
  const warnings = [...problems, ...(notices ?? [])].filter(({ code }) => FOR_REVIEWERS.includes(code));
  const head = [...opening, ...warnings.map(({ message }) => `**Note:** ${markdownText(message)}.\n`)];
  let room = LONGEST - head.join('\n').length;
  const sections = (brief: boolean): string[] => changes.flatMap((one) => sectionsOf(one, manyDirs, brief));
  const lines = (parts: readonly string[]): number => parts.join('\n').split('\n').length;
  // A long report keeps its diffs folded, and one that is short without their context is read at a glance.
  const all = lines(sections(false)) > SCREEN && lines(sections(true)) < 2 * SCREEN ? sections(true) : sections(false);
  const fitting: string[] = [];
  for (const section of all) {
    if (section.length >= room) continue;
    fitting.push(section);
    room -= section.length + 1;
  }
  const leftOut = all.length - fitting.length;
  if (leftOut)
    fitting.push(`Left out for length: ${plural(leftOut, 'part')}. \`overmodel impact\` prints everything.\n`);
  return [...head, ...fitting].join('\n');
}
