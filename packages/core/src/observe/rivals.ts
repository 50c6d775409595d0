import { resolve } from 'node:path';
import { ruleSetKey, type RuleSet } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { relativePath } from '../machine/paths';
import { originOfRecord, recordedConfigDir } from '../project/app';
import { OwnedMap } from '../record/owned';
import { originOf, type TargetRecord } from '../record/record';
import { openConfigDir } from '../templates/config-dir';
import { inParts } from '../wanted/target';
import { templatesByTarget } from '../wanted/targets';
import type { Rendering } from '../wanted/wanted';

/** For each wanted path that the record gives to another config dir, that dir's template, if it still makes the path. */
export function rivalsOf({ workspace, config: { app }, wanted }: Rendering, record: TargetRecord): OwnedMap<string> {
  const { root } = record.state;
  const own = recordedConfigDir(app, root);
  const made = new Map<string, ReadonlyMap<string, string>>();
  function madeBy(configDir: string, rules: RuleSet): ReadonlyMap<string, string> {
    const config = openConfigDir(workspace.files, {
      ...app,
      configDir: relativePath(app.cwd, resolve(originOfRecord(app, root), configDir)),
    });
    return templatesByTarget({ config, model: workspace.modelFor(rules, { standIns: 'sources' }) });
  }
  const rivals = new OwnedMap<string>();
  for (const { owned } of inParts(wanted.targets)) {
    const { configDir = own, rules = [] } = originOf(record.known.get(owned)) ?? {};
    if (configDir === own) continue;
    const template = getOrAdd(made, `${configDir}\0${ruleSetKey(rules)}`, () => madeBy(configDir, rules)).get(
      owned.path,
    );
    if (template) rivals.set(owned, template);
  }
  return rivals;
}
