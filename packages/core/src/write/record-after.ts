import type { GitView } from '../observe/git-view';
import type { Plan } from '../plan/plan';
import type { Step } from '../plan/step';
import { withoutPrefix } from '../project/app';
import { ruleTexts } from '../project/rule-text';
import { formatCommitted, formatLocal, type CommittedEntry, type LocalEntry } from '../record/format';
import { filePathOf } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { templateHash, type Target } from '../wanted/target';
import { sharingTest } from './sharing';

const OUTPUTS_KEPT = 8;

type Written = Step & { readonly target: Target };

/** A plan, with what git makes of its targets. */
export interface Decided {
  readonly plan: Plan;
  readonly git: GitView;
}

function entriesFor({ plan, git }: Decided): { lines: CommittedEntry[]; entries: LocalEntry[] } {
  const { steps, record, output, configDir } = plan;
  const rules = ruleTexts(output.rules);
  const written = steps.filter(
    (step): step is Written =>
      step.target !== undefined && !step.parts && step.target.template.settings.overwrite !== false,
  );
  const shared = written.filter(sharingTest(plan, git));
  const lineFor = ({ path, target }: Written): CommittedEntry | undefined =>
    record.known.get(path)?.committed.find(({ hash }) => hash === target.hash);
  // Other rules that give the same files leave the committed part alone. A config dir that was moved does not.
  const moved = (step: Written): boolean => {
    const before = record.known.get(step.path)?.local?.configDir ?? configDir;
    return before !== configDir && before === lineFor(step)?.configDir;
  };
  const same = shared.every(lineFor) && !shared.some(moved);
  const inCommitted = new Set(shared);
  return {
    lines: shared.map(
      (step) => (same && lineFor(step)) || { path: step.path, hash: step.target.hash, rules, configDir },
    ),
    entries: written.map((step) => ({
      ...localEntry(step.target, plan, rules),
      committed: inCommitted.has(step) || undefined,
    })),
  };
}

/** The two parts of a target dir's record, once all the plans for that dir are carried out. */
export function recordAfter(record: TargetRecord, decided: readonly Decided[]): { committed: string; local: string } {
  const others = new Map(record.known);
  const applied = new Map(record.applied.map((one) => [one.configDir, one]));
  for (const { steps, configDir, output, partial } of decided.map(({ plan }) => plan)) {
    for (const { path, action, parts } of steps)
      if (action !== 'orphan' && action !== 'other' && !parts) others.delete(path);
    if (!partial || !applied.has(configDir)) applied.set(configDir, { configDir, rules: ruleTexts(output.rules) });
  }
  const own = decided.map(entriesFor);
  return {
    committed: formatCommitted([
      ...own.flatMap(({ lines }) => lines),
      ...[...others.values()].flatMap((known) => known.committed),
    ]),
    local: formatLocal({
      applied: [...applied.values()].sort((a, b) => (a.configDir < b.configDir ? -1 : 1)),
      targets: [
        ...own.flatMap(({ entries }) => entries),
        ...[...others.values()].flatMap((known) => known.local ?? []),
      ],
    }),
  };
}

function localEntry(target: Target, { record, output, configDir }: Plan, rules: readonly string[]): LocalEntry {
  const { path, hash, secret } = target;
  const shown = withoutPrefix(output.app, target.shown);
  const earlier = record.known.get(path)?.local?.outputs.filter((one) => one.hash !== hash) ?? [];
  const outputs = [secret ? { hash, secret } : { hash }, ...earlier].slice(0, OUTPUTS_KEPT);
  return {
    path,
    shown: shown === filePathOf(path) ? undefined : shown,
    configDir,
    rules,
    template: templateHash(target),
    outputs,
  };
}
