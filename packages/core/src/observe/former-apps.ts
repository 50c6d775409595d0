import { dirname, join, resolve } from 'node:path';
import { leftOutPaths } from '../git/sparse';
import { findUpward, isInside, realLocation } from '../machine/paths';
import { recordedConfigDir } from '../project/app';
import { originOf, type TargetRecord } from '../record/record';
import type { Rendering } from '../wanted/wanted';

/** A config dir in the project's folder that the record knows, and that the project no longer lists. */
export interface FormerApp {
  readonly hasTemplates: boolean;
}

/** By the config dir as the record spells it. A run that leaves out some apps knows of none. */
export function formerAppsIn({ workspace: { project } }: Rendering, record: TargetRecord): Map<string, FormerApp> {
  const { cwd, projectFile, apps, coversAllApps, inputs } = project;
  if (!projectFile || !coversAllApps) return new Map();
  const { root } = record.state;
  const listed = new Set(apps.map((app) => recordedConfigDir(app, root)));
  const home = realLocation(resolve(cwd, dirname(projectFile)));
  const recorded = new Set(record.known.values().flatMap((known) => originOf(known)?.configDir ?? []));
  const former = [...recorded].filter((dir) => !listed.has(dir) && isInside(home, resolve(root, dir)));
  // A sparse checkout, and the empty folder of a submodule, only seem to lack a config dir.
  function isAway(location: string): boolean {
    const nearest = findUpward(location, (folder) => inputs.exists(folder)) ?? home;
    return (
      leftOutPaths(location).size > 0 ||
      (inputs.exists(join(home, '.gitmodules')) && !inputs.files.list(nearest).length)
    );
  }
  return new Map(
    former
      .filter((dir) => !isAway(resolve(root, dir)))
      .map((dir) => [dir, { hasTemplates: inputs.exists(resolve(root, dir, 'files')) }]),
  );
}
