import { joinPath } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { rulesFrom, ruleTexts } from '../project/rule-text';
import { isEdited, judgeDrift, type Baseline } from '../record/drift';
import { hashOf, sameBytes } from '../record/hash';
import { recordedRules, type TargetRecord } from '../record/record';
import { inParts, type Target } from '../wanted/target';
import { renderTargets, type Targets } from '../wanted/targets';
import type { Rendering } from '../wanted/wanted';
import { mergeTest } from './merged';
import type { OnDisk } from './on-disk';

/** The baseline of each target whose content is neither wanted nor recorded. Finding one may render other rules. */
export function baselinesFor(
  rendering: Rendering,
  record: TargetRecord,
  files: OnDisk['files'],
  root: string,
): Map<string, Baseline> {
  const { workspace, config, model, wanted } = rendering;
  const hashesIn = ({ targets }: Targets): Map<string, string> =>
    new Map(inParts(targets).map(({ path, hash }) => [path, hash]));
  const byRules = new Map([[ruleTexts(model.rules).join('\0'), new Map<string, string>()]]);
  const hashesUnder = (rules: readonly string[]): Map<string, string> =>
    getOrAdd(byRules, rules.join('\0'), () =>
      hashesIn(renderTargets({ config, model: workspace.modelFor(rulesFrom(rules)) })),
    );

  const isMerged = mergeTest(root, record, workspace.project.env);
  const targets = new Map(inParts(wanted.targets).map((target) => [target.path, target]));
  const baselines = new Map<string, Baseline>();
  for (const [path, found] of files) {
    const target = targets.get(path);
    const bytes = found.ok ? found.value.existing?.bytes : undefined;
    if (!bytes || (target && (target.template.settings.overwrite === false || sameBytes(bytes, target.bytes))))
      continue;
    const hash = hashOf(bytes);
    const verdict = judgeDrift(record, path, hash);
    const known = record.known.get(path);
    if (verdict === 'earlier' && hash === target?.hash) baselines.set(path, { rendered: [hash] });
    if (!isEdited(verdict)) continue;
    const others =
      known && target && hash !== target.hash
        ? recordedRules(known).flatMap((rules) => hashesUnder(rules).get(path) ?? [])
        : [];
    const rendered = target ? [target.hash, ...others] : [];
    baselines.set(
      path,
      known
        ? { rendered, merged: !rendered.includes(hash) && isMerged(path, bytes) }
        : { legacy: target && !target.partOf ? legacyHash(rendering, target) : undefined },
    );
  }
  return baselines;
}

/** The hash of the copy of a target that overmodel 1.0.24 kept. */
export function legacyHash({ workspace, config }: Rendering, { path, template }: Target): string | undefined {
  for (const name of new Set([path, template.path])) {
    try {
      return hashOf(workspace.files.read(joinPath(config.app.configDir, `.files/${name}`), Infinity).bytes);
    } catch {
      // Most projects have no such copy.
    }
  }
  return undefined;
}
