// Two ways of knowing that overmodel wrote a file, other than its hash in the record.
import { joinPath } from '@overmodel/model';
import { rulesFrom, ruleTexts } from '../project/rule-text';
import { recordedRules, type Known } from '../record/record';
import { renderTargets, type Target } from '../templates/targets';
import type { Wanted } from './wanted';

/** After a clean git merge, a target matches no recorded hash, but it is what its recorded rules render. */
export function recordedRenders({
  workspace,
  config,
  model,
}: Wanted): (known: Known, path: string, hash: string) => boolean {
  const hashes = new Map<string, ReadonlyMap<string, string>>([[ruleTexts(model.rules).join('\0'), new Map()]]);
  return (known, path, hash) =>
    recordedRules(known).some((rules) => {
      const key = rules.join('\0');
      if (!hashes.has(key)) {
        const { targets } = renderTargets(config, workspace.modelFor(rulesFrom(rules)));
        hashes.set(key, new Map(targets.map((target) => [target.path, target.hash])));
      }
      return hashes.get(key)!.get(path) === hash;
    });
}

/** The copy of a target that overmodel 1.0.24 kept. */
export function legacyCopy({ workspace, config }: Wanted, { path, template }: Target): Uint8Array | undefined {
  for (const name of new Set([path, template.path])) {
    try {
      return workspace.files.read(joinPath(config.dir, `.files/${name}`), Infinity).bytes;
    } catch {
      // Most projects have no such copy.
    }
  }
  return undefined;
}
