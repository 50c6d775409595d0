import type { GitView } from '../observe/git-view';
import type { Plan } from '../plan/plan';
import type { Step } from '../plan/step';
import { withoutPrefix } from '../project/app';
import { formatCommitted, formatLocal, type CommittedEntry, type LocalEntry } from '../record/format';
import { OwnedMap } from '../record/owned';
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

const digitsOf = ({ partOf }: Target): string | undefined => partOf?.part.value?.digits;

function entriesFor({ plan, git }: Decided): { lines: CommittedEntry[]; entries: LocalEntry[] } {
  const { steps, record, output, configDir } = plan;
  const { rules } = output;
  const written = steps.filter(
    (step): step is Written =>
      step.target !== undefined && !step.parts && step.target.template.settings.overwrite !== false,
  );
  const shared = written.filter(sharingTest(plan, git));
  const lineFor = ({ owned, target }: Written): CommittedEntry | undefined =>
    record.known.get(owned)?.committed.find(({ hash, digits }) => hash === target.hash && digits === digitsOf(target));
  // Other rules that give the same files leave the committed part alone. A config dir that was moved does not.
  const moved = (step: Written): boolean => {
    const before = record.known.get(step.owned)?.local?.configDir ?? configDir;
    return before !== configDir && before === lineFor(step)?.configDir;
  };
  const same = shared.every(lineFor) && !shared.some(moved);
  const inCommitted = new Set(shared);
  return {
    lines: shared.map(
      (step) =>
        (same && lineFor(step)?.owned.path === step.owned.path && lineFor(step)) || {
          owned: step.owned,
          hash: step.target.hash,
          digits: digitsOf(step.target),
          made: step.made,
          rules,
          configDir,
        },
    ),
    entries: written.map((step) => ({
      ...localEntry(step.target, plan),
      made: step.made,
      committed: inCommitted.has(step) || undefined,
    })),
  };
}

/** The two parts of a target dir's record, once all the plans for that dir are carried out. */
export function recordAfter(record: TargetRecord, decided: readonly Decided[]): { committed: string; local: string } {
  const others = new OwnedMap(record.known);
  const applied = new Map(record.applied.map((one) => [one.configDir, one]));
  for (const { steps, configDir, output, partial } of decided.map(({ plan }) => plan)) {
    for (const { owned, action, parts } of steps)
      if (action !== 'orphan' && action !== 'other' && !parts) others.delete(owned);
    if (!partial || !applied.has(configDir)) applied.set(configDir, { configDir, rules: output.rules });
  }
  const own = decided.map(entriesFor);
  return {
    committed: formatCommitted([
      ...own.flatMap(({ lines }) => lines),
      ...others.values().flatMap((known) => known.committed),
    ]),
    local: formatLocal({
      applied: [...applied.values()].sort((a, b) => (a.configDir < b.configDir ? -1 : 1)),
      targets: [...own.flatMap(({ entries }) => entries), ...others.values().flatMap((known) => known.local ?? [])],
    }),
  };
}

function localEntry(target: Target, { record, output, configDir }: Plan): LocalEntry {
  const { path, owned, hash, secret } = target;
  const shown = withoutPrefix(output.app, target.shown);
  const earlier = record.known.get(owned)?.local?.outputs.filter((one) => one.hash !== hash) ?? [];
  const outputs = [secret ? { hash, secret } : { hash }, ...earlier].slice(0, OUTPUTS_KEPT);
  return {
    owned,
    shown: shown === path ? undefined : shown,
    configDir,
    rules: output.rules,
    template: templateHash(target),
    digits: owned.kind === 'key' ? (digitsOf(target) ?? '') : undefined,
    outputs,
  };
}
