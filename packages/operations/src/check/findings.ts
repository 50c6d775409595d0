// What a check has to say beside its verdicts.
import { dirname, resolve } from 'node:path';
import {
  type Index,
  makersOf,
  type Options,
  type Project,
  projectFileIn,
  reachedApps,
  realLocation,
  relativePath,
} from '@overmodel/core';
import { error, isError, notice, shellWord, type Notice, type Problem } from '@overmodel/text';
import type { Checked, Verdicts } from './checkout';

/** A check that passes against no model, or against another project's, has said less than it seems to. */
export function doubtsAboutModel({ targetDir, modelDirs }: Options, project: Project): Notice[] {
  const { cwd, projectFile, inputs } = project;
  if (project.problems.some(isError) || modelDirs?.length) return [];
  if (!project.modelDirs.length) {
    const hint =
      'Give -C with the folder of overmodel.yaml, or --model-dir. If the record is enough, give --record-only.';
    return [
      notice('model-not-found', 'No model was found, so stale targets and staged secrets are not looked for', { hint }),
    ];
  }
  const own = targetDir === undefined ? undefined : projectFileIn(relativePath(cwd, resolve(cwd, targetDir)), inputs);
  if (!own || own === projectFile) return [];
  const hint = `To check against this one, give -C ${shellWord(dirname(own))} in the place of --target-dir.`;
  return [
    notice('other-project', `The target dir has a project file, but ${projectFile} is used`, { file: own, hint }),
  ];
}

/** A check that has looked at nothing must not pass. */
export function nothingReached(project: Project): Problem[] {
  if (project.problems.some(isError) || reachedApps(project).length) return [];
  const hint = 'Add --remote to check the hosts. In a hook, which must not connect, run overmodel validate.';
  return [error('left-out', 'Every target dir is on another machine, so nothing was checked', { hint })];
}

/** What two outputs make, as apply would find it. Without a model, two records of one file tell the same. */
export function clashes(judged: readonly Verdicts[], sorted: readonly Checked[]): Problem[] {
  const problems: Problem[] = [];
  makersOf(
    judged.flatMap(({ claims }) => claims),
    problems,
  );
  if (problems.length) return problems;
  return sorted.flatMap(({ path }, at) =>
    path === sorted[at - 1]?.path && !path.endsWith('/')
      ? error('duplicate-target', `${path} is made by two outputs`, { hint: 'See: overmodel validate' })
      : [],
  );
}

export function conflictsIn(index: Index | undefined, { cwd }: Project): Problem[] {
  return (index?.unmerged() ?? []).map((location) =>
    error('unmerged-file', 'This file has a merge conflict, so no version of it is staged', {
      file: relativePath(realLocation(cwd), location),
      hint: 'Resolve it, and git add it. For a target, resolve the model and the templates, and apply with --accept.',
    }),
  );
}

/** What the project needs, and the commit will lack. `lacksSource` says that a `file` value could not be read. */
export function notStaged(index: Index, project: Project, dirs: readonly string[], lacksSource: boolean): Notice[] {
  const { cwd, settingsFiles, inputs } = project;
  const files = lacksSource ? inputs.list().flatMap((input) => (input.kind === 'file' ? input.path : [])) : [];
  const paths = index.forgotten(cwd, [...new Set([...settingsFiles, ...dirs, ...files])]);
  return paths
    .filter((path) => !paths.some((above) => path.startsWith(`${above}/`)))
    .map((file) =>
      notice('not-staged', 'The project needs this, but it is not staged, so a clone will lack it', {
        file,
        hint: `Stage it: git add ${shellWord(file)}\nIf it has to stay out of git, list it in .gitignore.`,
      }),
    );
}
