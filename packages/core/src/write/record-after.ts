import type { Plan, Step } from '../plan/plan';
import { ruleTexts } from '../project/rule-text';
import { formatCommitted, formatLocal, type CommittedEntry, type LocalEntry } from '../record/format';
import type { Known } from '../record/record';
import { templateHash, type Target } from '../templates/target';

const OUTPUTS_KEPT = 8;

type Written = Step & { readonly target: Target };

/** The two parts of the record once a plan is carried out. `isShared` picks the targets of the committed one. */
export function recordAfter(
  { steps, record, output, configDir, partial }: Plan,
  isShared: (step: Step) => boolean,
): { committed: string; local: string } {
  const rules = ruleTexts(output.rules);
  const others = new Map(record.known);
  for (const { path, action } of steps) if (action !== 'orphan' && action !== 'other') others.delete(path);
  const written = steps.filter(
    (step): step is Written => step.target !== undefined && step.target.template.settings.overwrite !== false,
  );

  const shared = written.filter(isShared);
  const lineFor = ({ path, target }: Written): CommittedEntry | undefined =>
    record.known.get(path)?.committed.find(({ hash }) => hash === target.hash);
  // Other rules that give the same files leave the committed part alone. A config dir that was moved does not.
  const moved = (step: Written): boolean => {
    const before = record.known.get(step.path)?.local?.configDir ?? configDir;
    return before !== configDir && before === lineFor(step)?.configDir;
  };
  const same = shared.every(lineFor) && !shared.some(moved);
  const lines = shared.map(
    (step) => (same && lineFor(step)) || { path: step.path, hash: step.target.hash, rules, configDir },
  );

  const inCommitted = new Set(shared);
  const entries = written.map((step): LocalEntry => ({
    ...localEntry(step.target, record.known.get(step.path), rules, configDir),
    committed: inCommitted.has(step) || undefined,
  }));
  const last = partial ? record.applied.find((one) => one.configDir === configDir) : undefined;
  const applied = [...record.applied.filter((one) => one.configDir !== configDir), last ?? { configDir, rules }];
  return {
    committed: formatCommitted([...lines, ...[...others.values()].flatMap((known) => known.committed)]),
    local: formatLocal({
      applied: applied.sort((a, b) => (a.configDir < b.configDir ? -1 : 1)),
      targets: [...entries, ...[...others.values()].flatMap((known) => known.local ?? [])],
    }),
  };
}

function localEntry(target: Target, known: Known | undefined, rules: readonly string[], configDir: string): LocalEntry {
  const { path, shown, hash, secret } = target;
  const earlier = known?.local?.outputs.filter((output) => output.hash !== hash) ?? [];
  const outputs = [secret ? { hash, secret } : { hash }, ...earlier].slice(0, OUTPUTS_KEPT);
  return { path, shown: shown === path ? undefined : shown, configDir, rules, template: templateHash(target), outputs };
}
