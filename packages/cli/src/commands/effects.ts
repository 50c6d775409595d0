import type { Changes, Effects } from '@overmodel/core';
import { indentedLines, plural, printable, someOf, type Paint } from '@overmodel/text';
import { formatDifference } from './compare';
import { countOfReached, diffOfLike } from './effects-markdown';

const SCREEN = 40;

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

export const formatCounts = (effects: Effects): string =>
  `${plural(countOfReached(effects), 'rule combination')} affected, ${effects.unaffected} not`;
