import { impact, type Changes, type ImpactReport } from '@overmodel/operations';
import { indentedLines, plural, printable, someOf, type Paint } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { formatDifference } from './compare';
import { diffOfLike, impactMarkdown } from './impact-markdown';
import { ALL_RULES_FLAGS } from './validate';

const SCREEN = 40;

function sectionsOf(changes: readonly Changes[], manyDirs: boolean, paint: Paint, brief: boolean): string[] {
  return changes.map(({ labels, variables, targets, breaks }) => {
    const title = `${paint('bold', printable(someOf(labels, 8, '; ')))}\n`;
    const errors = breaks.map(({ message }) => `${paint('red', 'breaks')}: ${printable(message)}\n`).join('');
    const diffs = targets.map((target) => ({ ...target, diff: diffOfLike(target, brief) }));
    return `${title}${indentedLines(errors + formatDifference({ variables, targets: diffs }, manyDirs, paint))}\n`;
  });
}

function format(
  { since, effects, changes, unaffected, uncompared }: ImpactReport,
  manyDirs: boolean,
  paint: Paint,
): string {
  const full = sectionsOf(changes, manyDirs, paint, false);
  const sections = full.join('').split('\n').length < SCREEN ? full : sectionsOf(changes, manyDirs, paint, true);
  const reached = effects.reduce((count, { combinations }) => count + combinations.length, 0);
  const notes = uncompared.map(({ path, reason }) => `Not compared: ${path}, since ${reason}\n`);
  return `${sections.join('')}${notes.join('')}Since ${since}: ${plural(reached, 'rule combination')} affected, ${unaffected} not\n`;
}

export const impactCommand: Command = {
  name: 'impact',
  summary: 'Show what a change to the model and templates does, for every rule combination',
  flags: ['since', 'format', ...ALL_RULES_FLAGS],
  needs: ['since'],
  formats: ['text', 'markdown'],
  manyConfigDirs: true,
  examples: [
    ['overmodel impact --since HEAD', 'See what your uncommitted change does'],
    ['overmodel impact --since origin/main --format markdown', 'Write a comment for a pull request'],
  ],
  run({ options, all, on, format: style }, { paint, progress }) {
    const [since = ''] = all('since');
    const report = impact({ ...options, fakeSecrets: on('fake-secrets'), onProgress: progress }, since);
    const manyDirs = all('config-dir').length > 1;
    if (!report.effects.length && !report.unaffected) return { report };
    return { report, text: style === 'markdown' ? impactMarkdown(report, manyDirs) : format(report, manyDirs, paint) };
  },
};
