import type { ApplyReport, Choices, TargetReport } from '@overmodel/core';
import { applyProject, preview } from '@overmodel/operations';
import { printable, type Paint } from '@overmodel/text';
import type { Command, Given } from '../terminal/command';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';
import { tuneV8For } from './v8-tuning';

const VERBS = { create: ['created', 'green'], update: ['updated', 'yellow'], remove: ['removed', 'red'] } as const;

export const APPLY_FLAGS = [...TARGET_FLAGS, 'accept', 'accept-all', 'prune', ...OUTPUT_FLAGS] as const;

export function choicesOf({ all, on }: Given): Choices {
  return { accept: all('accept'), acceptAll: on('accept-all'), prune: on('prune') };
}

function formatOrphan({ path, part, edited }: TargetReport): string {
  const what = part ? `${printable(part)} in ${printable(path)}` : printable(path);
  if (edited)
    return `kept     ${what} (no template makes it now, but it was edited; --prune with --accept removes it)\n`;
  return `kept     ${what} (no template makes it now; --prune removes it)\n`;
}

function backupNote({ backup, edited }: TargetReport): string {
  if (backup) return ` (backup: ${printable(backup)})`;
  if (edited) return ' (after a backup)';
  return '';
}

function formatTarget(target: TargetReport, done: boolean, paint: Paint): string {
  const { action, path } = target;
  if (action === 'orphan') return formatOrphan(target);
  if (action !== 'create' && action !== 'update' && action !== 'remove') return '';
  const [verb, style] = VERBS[action];
  return `${paint(style, done ? verb : `would ${action}`)}  ${printable(path)}${backupNote(target)}\n`;
}

export function formatApply(
  { ok, applied, targets, test = [], after = [] }: ApplyReport,
  paint: Paint,
): string | undefined {
  if (!ok && !applied) return undefined;
  const lines = targets.map((target) => formatTarget(target, applied, paint));
  const ran = applied ? 'ran    ' : 'would run';
  for (const { command, ok: succeeded } of [...test, ...after])
    if (succeeded !== false) lines.push(`${ran}  ${printable(command.join(' '))}\n`);
  if (!applied) lines.push('Dry run: nothing was written\n');
  else if (ok) lines.push('Configuration successfully applied\n');
  return lines.join('');
}

export const applyCommand: Command = {
  name: 'apply',
  summary: "Write the model's values into the application's files",
  flags: [...APPLY_FLAGS, 'dry-run'],
  examples: [
    [
      'overmodel apply --model-dir ../model --config-dir ../config/shop --rule environment=test',
      'Write the files for one environment',
    ],
    ['overmodel apply --accept etc/config.json', 'Replace a file that was edited by hand, keeping a backup'],
  ],
  async run(given, { paint, remark, progress }) {
    const onProgress = (done: number, total: number): void => progress(done, total, 'outputs');
    const onWait = (): void => remark('Waiting for another overmodel to finish here…');
    const report = given.on('dry-run')
      ? preview(given.options, { ...choicesOf(given), verify: true }, onProgress)
      : await applyProject(given.options, choicesOf(given), { onListed: tuneV8For, onWait, onProgress });
    const taken = Object.entries(report.rulesFromEnv ?? {}).map(
      ([rule, variable]) => `${printable(rule)} (from ${variable})`,
    );
    if (taken.length && !given.on('json')) remark(`Rules from the environment: ${taken.join(', ')}`);
    return { report, text: formatApply(report, paint) };
  },
};
