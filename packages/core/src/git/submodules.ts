// A submodule keeps its name when `git mv` gives it another path.
import { askForId, fieldsOf, type Repository } from './git';

/** By name. `source` is `--file=…` or `--blob=…`. */
function pathsIn(repository: Repository, source: string): Map<string, string> {
  const fields = fieldsOf(
    repository.git(['config', source, '-z', '--get-regexp', '^submodule\\..*\\.path$'], undefined, true),
  );
  return new Map(fields.map((field) => [field.slice(0, field.indexOf('\n')), field.slice(field.indexOf('\n') + 1)]));
}

/** The path that each moved submodule has now, by the one that it had in the commit. Both start at the root. */
export function movedSubmodules(repository: Repository, commit: string): Map<string, string> {
  const [then, now] = [pathsIn(repository, `--blob=${commit}:.gitmodules`), pathsIn(repository, '--file=.gitmodules')];
  const pairs = [...then].map(([name, path]) => [path, now.get(name) ?? path] as const);
  return new Map(pairs.filter(([old, current]) => old !== current));
}

/** The commit at which `commit` had the submodule that now lies at `path`. */
export function pinOf(repository: Repository, commit: string, path: string): string | undefined {
  const [earlier = path] = [...movedSubmodules(repository, commit)].find(([, now]) => now === path) ?? [];
  return /^160000 commit (\w+)/.exec(
    askForId(repository, '--literal-pathspecs', 'ls-tree', commit, earlier) ?? '',
  )?.[1];
}
