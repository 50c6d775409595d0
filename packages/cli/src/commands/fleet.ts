// What many hosts have in common is said once.
import { looksRemote, type ApplyReport, type HostReport, type TargetReport } from '@overmodel/core';
import { groupsOf, plural, printable, someOf, type NonEmpty, type Paint, type Problem } from '@overmodel/text';

const MOST_NAMED = 8;

/** The path from its target dir. */
export function nameOnHost({ outputs = [] }: ApplyReport, { path, app }: TargetReport): string {
  const dirs = outputs.filter((output) => output.app === app).map(({ targetDir }) => targetDir.replace(/\/?$/, '/'));
  return path.slice(dirs.find((dir) => path.startsWith(dir))?.length);
}

/** Those that are alike but for their host. `likeness` is what else has to be the same. */
export function alikeOnHosts(
  report: ApplyReport,
  targets: readonly TargetReport[],
  likeness: (target: TargetReport) => unknown,
): NonEmpty<TargetReport>[] {
  const keyOf = (target: TargetReport): string =>
    JSON.stringify([target.app, nameOnHost(report, target), likeness(target)]);
  return groupsOf(targets, (target) => (target.host ? keyOf(target) : target));
}

export const hostsIn = (all: readonly { readonly host?: string }[]): string =>
  printable(
    someOf(
      all.map(({ host = '' }) => host),
      MOST_NAMED,
    ),
  );

/** A hand edit that several hosts have is shown for the first. */
export function withSharedEditsOnce(problems: readonly Problem[]): Problem[] {
  const first = new Map<string, string>();
  return problems.map((problem) => {
    const { code, file, detail } = problem;
    if (code !== 'drift' || !file || !detail?.includes(file) || !looksRemote(file)) return problem;
    const edit = detail.replaceAll(file, '');
    const other = first.get(edit);
    if (!other) first.set(edit, file);
    return other ? { ...problem, detail: `The same difference as in ${other}` } : problem;
  });
}

const STATES = {
  done: ['done', 'green'],
  'put-back': ['put back', 'red'],
  failed: ['failed', 'red'],
  'not-reached': ['not reached', 'yellow'],
} as const;

function formatHost({ host, state, written }: HostReport, { targets }: ApplyReport, paint: Paint): string {
  const [word, style] = STATES[state];
  const changed = targets.filter((one) => one.host === host && /^(?:create|update|remove)$/.test(one.action));
  const count = written && changed.length ? ` (${plural(changed.length, 'change')})` : '';
  const note = count || (state === 'done' ? ' (no change)' : '');
  return `${paint(style, word.padEnd(11))}  ${printable(host ?? 'this machine')}${note}\n`;
}

export const formatHosts = (report: ApplyReport, paint: Paint): string[] =>
  report.hosts?.map((host) => formatHost(host, report, paint)) ?? [];

export function formatLeftOut(apps: readonly string[] = []): string {
  return apps.length ? `left out  ${printable(apps.join(', '))} (on other machines; --remote reaches them)\n` : '';
}
