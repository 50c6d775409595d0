import { dirname, join, resolve } from 'node:path';
import { getOrAdd } from '@overmodel/text';
import { leftOutPaths } from '../git/sparse';
import { askGit } from '../git/standing';
import { findUpward, isInside, locationOrAsGiven } from '../machine/paths';
import type { App } from '../project/app';
import { originOf, type TargetRecord } from '../record/record';
import type { Rendering } from '../wanted/wanted';

/** A config dir in the project's folder that the record knows, and that the project no longer lists. */
export interface FormerApp {
  /** Nobody applies it any more, so its targets are orphans. Otherwise only those that are gone can be pruned. */
  readonly isRemoved: boolean;
}

/** The real paths of a project's config dirs. Each target dir asks for them. */
const listedDirs = new WeakMap<readonly App[], ReadonlySet<string>>();

/** By the config dir as the record spells it. A run that leaves out some apps knows of none. On a host, it may be another project's. */
export function formerAppsIn({ workspace: { project } }: Rendering, record: TargetRecord): Map<string, FormerApp> {
  const { cwd, env, projectFile, apps, coversAllApps, inputs } = project;
  if (!projectFile || !coversAllApps || record.state.app.hosts) return new Map();
  const { root } = record.state;
  const listed = getOrAdd(
    listedDirs,
    apps,
    () => new Set(apps.map(({ configDir }) => locationOrAsGiven(resolve(cwd, configDir)))),
  );
  const home = locationOrAsGiven(resolve(cwd, dirname(projectFile)));
  const recorded = new Set(record.known.values().flatMap((known) => originOf(known)?.configDir ?? []));
  const former = [...recorded].filter((dir) => !listed.has(resolve(root, dir)) && isInside(home, resolve(root, dir)));
  // A sparse checkout, and the empty folder of a submodule, only seem to lack a config dir.
  function isAway(location: string): boolean {
    const nearest = findUpward(location, (folder) => inputs.exists(folder)) ?? home;
    return (
      leftOutPaths(location).size > 0 ||
      (inputs.exists(join(home, '.gitmodules')) && !inputs.files.list(nearest).length)
    );
  }
  // What git ignores may be on another person's machine.
  function mayBeIgnored(location: string): boolean {
    const standing = askGit([home], [location], env);
    return standing !== undefined && (!standing.ok || standing.value.isIgnored(location));
  }
  // Without `apps`, a second config dir was given by a flag, and another command may still give it.
  const listsApps = apps[0].declared !== undefined;
  return new Map(
    former.flatMap((dir): [string, FormerApp][] => {
      const templates = resolve(root, dir, 'files');
      const hasTemplates = inputs.exists(templates);
      if ((hasTemplates && !listsApps) || isAway(resolve(root, dir))) return [];
      return [[dir, { isRemoved: listsApps && !hasTemplates && !mayBeIgnored(templates) }]];
    }),
  );
}
