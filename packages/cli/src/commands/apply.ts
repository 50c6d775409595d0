import { tuneEngineFor } from '../engine';
import { apply, preview, type ApplyReport, type TargetReport } from '../operations/apply';
import type { Choices } from '../plan/plan';
import { openWorkspace } from '../project/workspace';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';
import { printable, type Paint } from '../terminal/paint';
import type { Command, Given } from './command';

const VERBS = { create: ['created', 'green'], update: ['updated', 'yellow'], remove: ['removed', 'red'] } as const;

export const APPLY_FLAGS = [...TARGET_FLAGS, 'accept', 'accept-all', 'prune', ...OUTPUT_FLAGS] as const;

export function choicesOf({ all, on }: Given): Choices {
  return { accept: all('accept'), acceptAll: on('accept-all'), prune: on('prune') };
}

function formatTarget({ action, path, backup, edited }: TargetReport, done: boolean, paint: Paint): string {
  const shown = printable(path);
  if (action === 'orphan') {
    return `kept     ${shown} (no template makes it now${edited ? ', but it was edited; --prune with --accept' : '; --prune'} removes it)\n`;
  }
  if (action !== 'create' && action !== 'update' && action !== 'remove') return '';
  const [verb, style] = VERBS[action];
  const note = backup ? ` (backup: ${printable(backup)})` : edited ? ' (after a backup)' : '';
  return `${paint(style, done ? verb : `would ${action}`)}  ${shown}${note}\n`;
}

export function formatApply({ ok, applied, targets }: ApplyReport, paint: Paint): string | undefined {
  if (!ok) return undefined;
  const lines = targets.map((target) => formatTarget(target, applied, paint));
  return `${lines.join('')}${applied ? 'Configuration successfully applied' : 'Dry run: nothing was written'}\n`;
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
  async run(given, { paint, remark }) {
    const workspace = openWorkspace(given.options);
    tuneEngineFor(workspace.catalog.layers.length);
    const report = given.on('dry-run')
      ? preview(workspace, { ...choicesOf(given), verify: true })
      : await apply(workspace, choicesOf(given), () => remark('Waiting for another overmodel to finish here…'));
    return { report, text: formatApply(report, paint) };
  },
};
