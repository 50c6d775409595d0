import { success } from '@overmodel/text';
import { accountId } from '../machine/accounts';
import { recordedConfigDir, targetRoot } from '../project/app';
import type { TargetRecord } from '../record/record';
import type { FileSettings } from '../wanted/file-settings';
import { inParts } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';
import { baselinesFor } from './baselines';
import { templatesRootOf } from './git-view';
import { diskLocator, type Locate } from './locate';
import { withParts } from './locate-parts';
import type { OnDisk } from './on-disk';
import { rivalsOf } from './rivals';

/** Reads all that a plan depends on. `locator` reads targets from somewhere other than the disk. */
export function observe(
  rendering: Rendering,
  record: TargetRecord,
  locator?: (paths: readonly string[]) => Locate,
): OnDisk {
  const { targets, folders } = rendering.wanted;
  const { app } = rendering.config;
  const root = targetRoot(app);
  const disk = diskLocator(root);
  const paths = [...new Set([...inParts(targets).map(({ path }) => path), ...record.known.keys()])];
  const locate = withParts(locator ?? (() => disk.file))(paths);
  const files = new Map(paths.map((path) => [path, locate(path)]));
  return {
    root,
    configDir: recordedConfigDir(app, root),
    templatesRoot: templatesRootOf(app),
    files,
    folders: new Map(
      folders.map(({ path }) => {
        const found = disk.folder(path);
        return [path, found.ok ? success({ location: found.value.location, access: found.value.stats }) : found];
      }),
    ),
    baselines: baselinesFor(rendering, record, files, root),
    rivals: rivalsOf(rendering, record, root),
    secretMode: rendering.workspace.project.secrets.mode,
    accounts: accountsFor([
      ...targets.map(({ template }) => template.settings),
      ...folders.map(({ settings }) => settings),
    ]),
  };
}

/** The ids of the users and groups that the targets' settings name. */
function accountsFor(settings: readonly FileSettings[]): OnDisk['accounts'] {
  if (process.platform === 'win32') return undefined;
  const idsOf = (kind: 'owner' | 'group'): Map<string, number | undefined> =>
    new Map(settings.flatMap((one) => one[kind] ?? []).map((name) => [name, accountId(kind, name)]));
  return { owner: idsOf('owner'), group: idsOf('group') };
}
