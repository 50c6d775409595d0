import { looksRemote, type ApplyReport, type Choices, type TargetReport } from '@overmodel/core';
import { applyProject, preview } from '@overmodel/operations';
import { groupsOf, type Paint, plural, printable } from '@overmodel/text';
import type { Command, Given } from '../terminal/command';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';
import { alikeOnHosts, formatHosts, formatLeftOut, hostsIn, nameOnHost, withSharedEditsOnce } from './fleet';
import { tuneV8For } from './v8-tuning';

const VERBS = { create: ['created', 'green'], update: ['updated', 'yellow'], remove: ['removed', 'red'] } as const;

export const APPLY_FLAGS = [...TARGET_FLAGS, 'remote', 'accept', 'accept-all', 'prune', ...OUTPUT_FLAGS] as const;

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

/** In a rollout that was stopped, only some machines have been written. */
function targetLines(report: ApplyReport, paint: Paint): string[] {
  const { targets, hosts, applied } = report;
  const reached =
    hosts && new Set(hosts.filter(({ state, written }) => written || state === 'done').map(({ host }) => host));
  const shown = targets.filter(({ host, action }) => action !== 'unchanged' && (reached?.has(host) ?? true));
  return alikeOnHosts(report, shown, ({ action, part, edited, backup }) => [action, part, edited, backup]).map(
    (alike) => {
      const [target, other] = alike;
      const path = other ? `${nameOnHost(report, target)} on ${hostsIn(alike)}` : target.path;
      return formatTarget({ ...target, path }, applied || hosts !== undefined, paint);
    },
  );
}

function commandLines({ test = [], after = [], applied, hosts }: ApplyReport): string[] {
  const isDone = applied || hosts !== undefined;
  const shown = [...test, ...after].filter(({ ok }) => ok ?? !isDone);
  return groupsOf(shown, (one) => (looksRemote(one.targetDir) ? one.command.join('\0') : one)).map((alike) => {
    const [{ command, targetDir }, other] = alike;
    const dirs = other ? plural(alike.length, 'target dir') : targetDir;
    return `${isDone ? 'ran    ' : 'would run'}  ${printable(`${command.join(' ')}${looksRemote(targetDir) ? ` in ${dirs}` : ''}`)}\n`;
  });
}

function lastLine({ ok, applied, hosts, leftOut, outputs }: ApplyReport): string {
  if (!applied && !hosts) return 'Dry run: nothing was written\n';
  if (!ok) return '';
  return leftOut && !outputs ? 'Nothing was applied\n' : 'Configuration successfully applied\n';
}

export function formatApply(report: ApplyReport, paint: Paint): string | undefined {
  const { ok, applied, hosts, leftOut } = report;
  if (!ok && !applied && !hosts) return undefined;
  const lines = [...targetLines(report, paint), ...commandLines(report), ...formatHosts(report, paint)];
  return lines.join('') + formatLeftOut(leftOut) + lastLine(report);
}

export const applyCommand: Command = {
  name: 'apply',
  summary: "Write the model's values into the applications' files",
  flags: [...APPLY_FLAGS, 'dry-run'],
  examples: [
    ['overmodel apply --rule environment=test', 'Write the files for one environment'],
    ['overmodel apply --model-dir ../model --config-dir ../config/shop', 'Work without an overmodel.yaml'],
    ['overmodel apply --accept etc/config.json', 'Replace a file that was edited by hand, keeping a backup'],
    ['overmodel apply --remote --allow-commands', 'Roll out to the hosts that overmodel.yaml names'],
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
    const problems = given.on('json') ? report.problems : withSharedEditsOnce(report.problems);
    return { report: { ...report, problems }, text: formatApply(report, paint) };
  },
};
