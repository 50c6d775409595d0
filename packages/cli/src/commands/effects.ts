// What differs between two states, as text for a terminal.
import type { Changes, Difference, Effects, LikeChanges } from '@overmodel/core';
import { indentedLines, paintDiff, plural, printable, someOf, type Paint } from '@overmodel/text';
import { columns, oneLine } from '../terminal/paint';

const SCREEN = 40;

export function formatDifference({ variables, targets }: Difference, manyDirs: boolean, paint: Paint): string {
  const rows = variables.map(({ name, from, to }) => [name, `${oneLine(from)} -> ${oneLine(to)}`]);
  return (
    columns(rows) +
    targets.map(({ configDir, diff }) => (manyDirs ? `In ${configDir}:\n` : '') + paintDiff(diff, paint)).join('')
  );
}

/** With the other targets that change alike. `brief` leaves out the lines around each change. */
export function diffOfLike({ path, diff, also }: LikeChanges, brief: boolean): string {
  const lines = diff
    .split('\n')
    .slice(2)
    .filter((line) => /^[-+]/.test(line));
  if (brief && lines.length) return `+++ ${someOf([path, ...also], 4)}\n${lines.join('\n')}\n`;
  if (!also.length) return diff;
  return `${diff}(and so in ${someOf(also, 4)})\n`;
}

function sectionsOf(changes: readonly Changes[], manyDirs: boolean, paint: Paint, brief: boolean): string[] {
  return changes.map(({ labels, variables, targets, breaks }) => {
    const title = `${paint('bold', printable(someOf(labels, 8, '; ')))}\n`;
    const errors = breaks.map(({ message }) => `${paint('red', 'breaks')}: ${printable(message)}\n`).join('');
    const diffs = targets.map((target) => ({ ...target, diff: diffOfLike(target, brief) }));
    return `${title}${indentedLines(errors + formatDifference({ variables, targets: diffs }, manyDirs, paint))}\n`;
  });
}

export function formatChanges({ changes }: Effects, manyDirs: boolean, paint: Paint): string {
  const full = sectionsOf(changes, manyDirs, paint, false).join('');
  return full.split('\n').length < SCREEN ? full : sectionsOf(changes, manyDirs, paint, true).join('');
}

export const countOfReached = ({ effects }: Effects): number =>
  effects.reduce((count, { combinations }) => count + combinations.length, 0);

export const formatCounts = (effects: Effects): string =>
  `${plural(countOfReached(effects), 'rule combination')} affected, ${effects.unaffected} not`;
