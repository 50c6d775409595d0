import { resolve } from 'node:path';
import { globMatcher } from '@overmodel/model';
import { error, nearest, notice, type Notice, type Problem } from '@overmodel/text';
import { typedPathFrom } from '../machine/paths';
import { baseOf, withPrefix, type App } from '../project/app';
import type { Plan } from './plan';

/** Those of `paths` that a typed path or glob names: as reports give them, or else from the current folder. */
export function pathsNamedBy(app: App, given: string, paths: readonly string[]): string[] {
  const { cwd } = app;
  const pattern = given.replaceAll('\\', '/');
  const fromCwd = typedPathFrom(resolve(cwd, baseOf(app)), resolve(cwd, pattern));
  // An exact name comes first, so that `a[1].txt` does not also name `a1.txt`.
  const spelling = (one: string): string[] => paths.filter((path) => path.normalize() === one.normalize());
  const exact = [pattern.replace(/^\.\//, ''), fromCwd].map(spelling).find((found) => found.length);
  if (exact) return exact;
  return [pattern, fromCwd].map((one) => paths.filter(globMatcher(one))).find((found) => found.length) ?? [];
}

export function hintForPath(given: string, shown: readonly string[]): string {
  const pattern = given.replaceAll('\\', '/');
  const alike = shown.filter((path) => path.endsWith(`/${pattern}`));
  if (new Set(alike).size > 1) return `Give its path as apply shows it, or **/${pattern} for all of that name.`;
  const near = nearest(pattern, shown) ?? alike[0];
  return near ? `Did you mean ${near}?` : 'Give its path as apply shows it.';
}

/** The paths that `--accept` names. `paths` are those that it may name, each as it is shown. */
export function acceptedPaths(
  app: App,
  patterns: readonly string[],
  paths: ReadonlyMap<string, string>,
  problems: Problem[],
): Set<string> {
  const all = [...paths.keys()];
  return new Set(
    patterns.flatMap((given) => {
      const named = pathsNamedBy(app, given, all);
      const hint = named.length ? undefined : hintForPath(given, [...paths.values()]);
      if (hint) problems.push(error('unmatched-accept', `--accept ${given} matches no target`, { hint }));
      return named;
    }),
  );
}

/** A target of an output that this run leaves out may be named, since it is in the record. But it is not written. */
export function idleAccepts(patterns: readonly string[], plans: readonly Plan[]): Notice[] {
  const [first] = plans;
  if (!first || !patterns.length) return [];
  const steps = plans.flatMap(({ steps, output: { app } }) =>
    steps.map(({ path, action }) => ({ path: withPrefix(app, path), action })),
  );
  const covered = new Set(steps.filter(({ action }) => action !== 'other').map(({ path }) => path));
  const paths = steps.map(({ path }) => path);
  return patterns.flatMap((given) => {
    const named = pathsNamedBy(first.output.app, given, paths);
    if (!named.length || named.some((path) => covered.has(path))) return [];
    const hint = 'Give the --rule or the --app that it is written for.';
    return notice('idle-accept', `--accept ${given} does nothing, since this run does not write that target`, { hint });
  });
}
