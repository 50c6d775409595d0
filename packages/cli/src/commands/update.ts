import { update, type UpdatedSource, type UpdateReport } from '@overmodel/operations';
import { markdownTable, markdownValue, printable, type Paint } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { ALL_RULES_FLAGS } from '../terminal/flags';
import { columns } from '../terminal/paint';
import { formatChanges, formatCounts } from './effects';
import { countsMarkdown, effectsMarkdown } from './effects-markdown';

const describePin = ({ ref, commit }: NonNullable<UpdatedSource['from']>): string =>
  `${ref === commit ? '' : `${printable(ref)} `}${commit.slice(0, 7)}`;

const isMoved = ({ ref, commit, from }: UpdatedSource): boolean => commit !== from?.commit || ref !== from.ref;

function describeMove(source: UpdatedSource): string {
  if (!source.from) return `${describePin(source)} (new)`;
  return isMoved(source)
    ? `${describePin(source.from)} -> ${describePin(source)}`
    : `${describePin(source)} (unchanged)`;
}

function closingOf({ ok, applied, sources }: UpdateReport, isDry: boolean): string {
  if (!sources.length) return `This project has no git source${applied ? ', so overmodel.lock was removed' : ''}`;
  if (!applied) return isDry && sources.some(isMoved) ? 'Nothing was written' : 'overmodel.lock is up to date';
  return ok
    ? 'Wrote overmodel.lock. Next: overmodel apply'
    : 'Wrote overmodel.lock. Mend what breaks, or put the old lock back';
}

function format(report: UpdateReport, isDry: boolean, manyDirs: boolean, paint: Paint): string {
  const moves = columns(report.sources.map((source) => [source.name, describeMove(source)]));
  const impact = report.compared ? `\n${formatChanges(report, manyDirs, paint)}${formatCounts(report)}\n` : '';
  return `${moves}${impact}${closingOf(report, isDry)}\n`;
}

function markdown(report: UpdateReport, manyDirs: boolean): string {
  const moved = report.sources.filter(isMoved);
  if (!moved.length) return 'Every git source is up to date.\n';
  const rows = moved.map((source) => [
    markdownValue(source.git),
    source.from ? markdownValue(describePin(source.from)) : '_none_',
    markdownValue(describePin(source)),
  ]);
  const counts = report.compared ? countsMarkdown(report) : 'There is no earlier state to compare with.\n';
  const head = ['## Update of the shared configuration\n', markdownTable(['source', 'before', 'after'], rows), counts];
  return effectsMarkdown(head, report, manyDirs);
}

export const updateCommand: Command = {
  name: 'update',
  summary: 'Lock each git source at its latest commit, and show what that changes',
  operand: '[SOURCE]...',
  flags: ['dry-run', 'format', ...ALL_RULES_FLAGS.filter((name) => name !== 'source' && name !== 'model-dir')],
  formats: ['text', 'markdown'],
  manyConfigDirs: true,
  examples: [
    ['overmodel update', 'Take the latest commit of the central model'],
    ['overmodel update --format markdown > pull-request.md', 'The same, with the text of a pull request'],
  ],
  async run({ options, operands, all, on, format: style }, { paint, progress }) {
    const dryRun = on('dry-run') ?? false;
    const report = await update(
      { ...options, dryRun, fakeSecrets: on('fake-secrets'), onProgress: progress },
      operands,
    );
    if (!report.ok && !report.sources.length) return { report };
    const manyDirs = all('config-dir').length > 1;
    return {
      report,
      text: style === 'markdown' ? markdown(report, manyDirs) : format(report, dryRun, manyDirs, paint),
    };
  },
};
