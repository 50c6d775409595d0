import { resolve } from 'node:path';
import { getOrAdd } from '@overmodel/text';
import { relativePath } from '../machine/paths';
import { recordedConfigDir, targetRoot } from '../project/app';
import { rulesFrom } from '../project/rule-text';
import { filePathOf } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { openConfigDir } from '../wanted/config-dir';
import { inParts } from '../wanted/target';
import { templatesByTarget } from '../wanted/targets';
import type { Rendering } from '../wanted/wanted';

/** For each wanted path that the record gives to another config dir, that dir's template, if it still makes the path. */
export function rivalsOf(
  { workspace, config: { app }, wanted }: Rendering,
  record: TargetRecord,
  root = targetRoot(app),
): Map<string, string> {
  const own = recordedConfigDir(app, root);
  const made = new Map<string, ReadonlyMap<string, string>>();
  function madeBy(configDir: string, rules: readonly string[]): ReadonlyMap<string, string> {
    const config = openConfigDir(workspace.files, {
      ...app,
      configDir: relativePath(app.cwd, resolve(root, configDir)),
    });
    return templatesByTarget({ config, model: workspace.modelFor(rulesFrom(rules), { standIns: 'sources' }) });
  }
  const rivals = new Map<string, string>();
  for (const { path } of inParts(wanted.targets)) {
    const known = record.known.get(path);
    const { configDir = own, rules = [] } = known?.local ?? known?.committed[0] ?? {};
    const template =
      configDir !== own &&
      getOrAdd(made, [configDir, ...rules].join('\0'), () => madeBy(configDir, rules)).get(filePathOf(path));
    if (template) rivals.set(path, template);
  }
  return rivals;
}
