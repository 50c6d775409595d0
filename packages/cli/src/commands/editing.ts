// What the commands that edit the model share.
import type { EditReport, LayerOptions } from '@overmodel/core';
import { groupsOf, paintDiff, printable, someOf, type Paint } from '@overmodel/text';
import type { Given, Outcome } from '../terminal/command';

const VERBS = { create: 'created', update: 'updated', remove: 'removed' };

export function outcomeOf(report: EditReport, paint: Paint): Outcome {
  const { ok, applied, files, encrypted = [] } = report;
  if (!ok) return { report, text: undefined };
  const diffs = paintDiff(files.map(({ diff }) => diff).join(''), paint);
  const lines = files.map(({ action, file }) => `${applied ? VERBS[action] : `would ${action}`}  ${printable(file)}\n`);
  for (const same of groupsOf(encrypted, ({ file, recipients }) => [file, ...recipients].join('\0'))) {
    const [{ file, recipients }] = same;
    const names = someOf(
      same.map(({ variable }) => variable),
      5,
    );
    lines.push(`${printable(`${names} in ${file}: encrypted for ${recipients.join(', ')}`)}\n`);
  }
  if (!files.length) lines.push('Nothing needs to change\n');
  else if (!applied) lines.push('Dry run: nothing was written\n');
  return { report, text: diffs + lines.join('') };
}

export const editOptions = ({ options, on, all }: Given): LayerOptions => ({
  ...options,
  dryRun: on('dry-run'),
  file: all('file')[0],
});
