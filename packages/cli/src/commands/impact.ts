import { impact, type ImpactReport } from '@overmodel/operations';
import { markdownText, markdownValue, type Paint } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { ALL_RULES_FLAGS } from '../terminal/flags';
import { formatChanges, formatCounts } from './effects';
import { countsMarkdown, effectsMarkdown } from './effects-markdown';

function format(report: ImpactReport, manyDirs: boolean, paint: Paint): string {
  const notes = report.uncompared.map(({ path, reason }) => `Not compared: ${path}, since ${reason}\n`);
  return `${formatChanges(report, manyDirs, paint)}${notes.join('')}Since ${report.since}: ${formatCounts(report)}\n`;
}

function impactMarkdown(report: ImpactReport, manyDirs: boolean): string {
  const head = [
    `## Configuration impact since ${markdownValue(report.since)}\n`,
    countsMarkdown(report),
    ...report.uncompared.map(
      ({ path, reason }) => `Not compared: ${markdownValue(path)}, since ${markdownText(reason)}.\n`,
    ),
  ];
  return effectsMarkdown(head, report, manyDirs);
}

export const impactCommand: Command = {
  name: 'impact',
  summary: 'Show what has changed since a commit, in every environment',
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
