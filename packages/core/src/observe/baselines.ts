import { joinPath, ruleSetKey, type RuleSet } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { isEdited, judgeDrift, type Baseline } from '../record/drift';
import { hashOf, sameBytes } from '../record/hash';
import { isPart, OwnedMap, type Owned, type ReadonlyOwnedMap } from '../record/owned';
import { recordedRules, type Known, type TargetRecord } from '../record/record';
import { inParts, type Target } from '../wanted/target';
import { renderTargets } from '../wanted/targets';
import type { Rendering } from '../wanted/wanted';
import { mergeTest } from './merged';
import type { OnDisk } from './on-disk';

/** Gives what a target renders as under each set of rules that it is recorded with, apart from today's. */
function otherHashes({ workspace, config, model }: Rendering): (owned: Owned, known: Known) => string[] {
  const byRules = new Map([[ruleSetKey(model.rules), new OwnedMap<string>()]]);
  function hashesUnder(rules: RuleSet): OwnedMap<string> {
    const { targets } = renderTargets({ config, model: workspace.modelOfApp(config.app, workspace.modelFor(rules)) });
    return new OwnedMap(inParts(targets).map(({ owned, hash }) => [owned, hash]));
  }
  return (owned, known) =>
    recordedRules(known).flatMap(
      (rules) => getOrAdd(byRules, ruleSetKey(rules), () => hashesUnder(rules)).get(owned) ?? [],
    );
}

/** The baseline of each target whose content is neither wanted nor recorded. Finding one may render other rules. */
export function baselinesFor(
  rendering: Rendering,
  record: TargetRecord,
  files: OnDisk['files'],
  targets: ReadonlyOwnedMap<Target>,
): OwnedMap<Baseline> {
  const underOtherRules = otherHashes(rendering);
  const isMerged = mergeTest(record, rendering.workspace.project.env);

  function baselineOf(owned: Owned, bytes: Uint8Array, target: Target | undefined): Baseline | undefined {
    const hash = hashOf(bytes);
    const verdict = judgeDrift(record, owned, hash);
    const isWanted = hash === target?.hash;
    if (verdict === 'earlier' && isWanted) return { rendered: [hash] };
    if (!isEdited(verdict)) return undefined;
    const known = record.known.get(owned);
    if (!known) return { legacy: target && legacyHash(rendering, target) };
    if (isWanted) return { rendered: [hash] };
    const rendered = target ? [target.hash, ...underOtherRules(owned, known)] : [];
    return { rendered, merged: !rendered.includes(hash) && isMerged(owned, bytes) };
  }

  const baselines = new OwnedMap<Baseline>();
  for (const [owned, found] of files) {
    const bytes = found.ok ? found.value.existing?.bytes : undefined;
    const target = targets.get(owned);
    if (!bytes || (target && (target.template.settings.overwrite === false || sameBytes(bytes, target.bytes))))
      continue;
    const baseline = baselineOf(owned, bytes, target);
    if (baseline) baselines.set(owned, baseline);
  }
  return baselines;
}

/** The hash of the copy of a target that overmodel 1.0.24 kept. */
export function legacyHash({ workspace, config }: Rendering, { owned, path, template }: Target): string | undefined {
  if (isPart(owned)) return undefined;
  for (const name of new Set([path, template.path])) {
    try {
      return hashOf(workspace.files.read(joinPath(config.app.configDir, `.files/${name}`), Infinity).bytes);
    } catch {
      // Most projects have no such copy.
    }
  }
  return undefined;
}
