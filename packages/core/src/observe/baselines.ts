import { joinPath } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import type { Rendering } from '../output/wanted';
import type { OnDisk } from '../plan/on-disk';
import { rulesFrom, ruleTexts } from '../project/rule-text';
import { isEdited, judgeDrift, type Baseline } from '../record/drift';
import { hashOf, sameBytes } from '../record/hash';
import { recordedRules, type TargetRecord } from '../record/record';
import type { Target } from '../templates/target';
import { renderTargets, type Targets } from '../templates/targets';

/** The baseline of each target whose content is neither wanted nor recorded. Finding one may render other rules. */
export function baselinesFor(
  rendering: Rendering,
  record: TargetRecord,
  files: OnDisk['files'],
): Map<string, Baseline> {
  const { workspace, config, model, wanted } = rendering;
  const hashesIn = ({ targets }: Targets): Map<string, string> =>
    new Map(targets.map(({ path, hash }) => [path, hash]));
  const byRules = new Map([[ruleTexts(model.rules).join('\0'), new Map<string, string>()]]);
  const hashesUnder = (rules: readonly string[]): Map<string, string> =>
    getOrAdd(byRules, rules.join('\0'), () =>
      hashesIn(renderTargets({ config, model: workspace.modelFor(rulesFrom(rules)) })),
    );

  const baselines = new Map<string, Baseline>();
  for (const target of wanted.targets) {
    const { path } = target;
    const found = files.get(path);
    const bytes = found?.ok ? found.value.existing?.bytes : undefined;
    if (!bytes || target.template.settings.overwrite === false || sameBytes(bytes, target.bytes)) continue;
    const hash = hashOf(bytes);
    if (!isEdited(judgeDrift(record, path, hash))) continue;
    const known = record.known.get(path);
    const others =
      known && hash !== target.hash ? recordedRules(known).flatMap((rules) => hashesUnder(rules).get(path) ?? []) : [];
    baselines.set(path, known ? { rendered: [target.hash, ...others] } : { legacy: legacyHash(rendering, target) });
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
