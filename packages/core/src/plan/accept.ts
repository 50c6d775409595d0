import { resolve } from 'node:path';
import { globMatcher } from '@overmodel/model';
import { error, nearest, type Problem } from '@overmodel/text';
import { relativePath } from '../machine/paths';
import { baseOf, type App } from '../project/app';

/** The paths that `--accept` names: as reports give them, or else from the current folder. `paths` are those that it may name, each as it is shown. */
export function acceptedPaths(
  app: App,
  patterns: readonly string[],
  paths: ReadonlyMap<string, string>,
  problems: Problem[],
): Set<string> {
  const { cwd } = app;
  const all = [...paths.keys()];
  return new Set(
    patterns.flatMap((given) => {
      const pattern = given.replaceAll('\\', '/');
      const fromCwd = relativePath(resolve(cwd, baseOf(app)), resolve(cwd, pattern));
      // An exact name comes first, so that `a[1].txt` does not also accept `a1.txt`.
      const exact = [pattern.replace(/^\.\//, ''), fromCwd].find((one) => paths.has(one));
      if (exact) return [exact];
      const matched = [pattern, fromCwd].map((one) => all.filter(globMatcher(one))).find((found) => found.length);
      if (matched) return matched;
      const shown = [...paths.values()];
      const near = nearest(pattern, shown) ?? shown.find((path) => path.endsWith(`/${pattern}`));
      problems.push(
        error('unmatched-accept', `--accept ${given} matches no target`, {
          hint: near ? `Did you mean ${near}?` : 'Give its path as apply shows it.',
        }),
      );
      return [];
    }),
  );
}
