// A model that other projects read too is edited only with a notice, and never where the edit would be lost.
import { finalAround, finalProblem, type Layer } from '@overmodel/model';
import { error, type Notice, notice, type Problem, shellWord } from '@overmodel/text';
import { liesInPackage } from '../project/model-dirs';
import type { Workspace } from '../project/workspace';
import type { Draft } from './draft';

/** To change it where it is made final would change it for every project. */
export function finalInShared(workspace: Workspace, { entry, file }: Layer, name: string): Problem | undefined {
  const final = entry?.isShared ? finalAround(workspace.union(), name) : undefined;
  const problem = final && finalProblem(final, name, 'set from this project', {});
  return problem && { ...problem, hint: `${problem.hint}\nTo edit the shared model, add --file ${shellWord(file)}` };
}

export function readOnlyProblems({ project }: Workspace, draft: Draft): Problem[] {
  return [...draft.changes.keys()].flatMap((file) => {
    const source = project.inputs.mounts.locate(file)?.name;
    if (source === undefined && !liesInPackage(file)) return [];
    const hint = source
      ? 'Change it in that repository, and then run: overmodel update'
      : 'Change it where the package is made, and install that.';
    const message = `This file lies in ${source ? `the git source ${source}` : 'a package'}, and cannot be edited here`;
    return error('not-editable', message, { file, hint });
  });
}

/** `after` is the project with the draft. */
export function sharedEditNotices(after: Workspace, draft: Draft): Notice[] {
  const shared = new Set(after.catalog.layers.flatMap(({ entry, file }) => (entry?.isShared ? file : [])));
  const message = 'This file is part of a shared model, so other projects get this change too';
  const hint = 'To change a value for this project alone, name a file of its own model with --file.';
  return [...draft.changes.keys()]
    .filter((file) => shared.has(file))
    .map((file) => notice('shared-edit', message, { file, hint }));
}
