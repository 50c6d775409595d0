// Which projects a file may belong to.
import { dirname, join } from 'node:path';
import { findUpward, Inputs, liesInProject, projectFileIn, resolveProject, withUnsaved } from '@overmodel/core';
import { diskFiles } from '@overmodel/model';

/** How far a workspace is searched for the projects that share a model. */
const MOST_LEVELS = 4;
const MOST_FOLDERS = 3000;

export const projectFileAt = (folder: string): string | undefined => projectFileIn('.', new Inputs(folder, {}));

/** The folder of the nearest project from this one upward. */
export const projectAround = (folder: string): string | undefined =>
  findUpward(folder, (one) => projectFileAt(one) !== undefined);

function foldersIn(folder: string): string[] {
  try {
    const entries = diskFiles(folder).list('.');
    const own = entries.filter(
      ({ name, link, folder: is }) => is && !link && !name.startsWith('.') && name !== 'node_modules',
    );
    return own.map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}

function projectsIn(workspace: readonly string[]): string[] {
  const folders = workspace.map((folder) => ({ folder, level: 0 }));
  for (const { folder, level } of folders)
    if (level < MOST_LEVELS && folders.length < MOST_FOLDERS)
      folders.push(
        ...foldersIn(folder)
          .slice(0, MOST_FOLDERS)
          .map((one) => ({ folder: one, level: level + 1 })),
      );
  return folders.map(({ folder }) => folder).filter(projectFileAt);
}

/** Those that have one of the files in their dirs, the nearest first. */
export function projectsOf(paths: readonly string[], workspace: readonly string[]): string[] {
  const around = paths.flatMap((path) => projectAround(dirname(path)) ?? []);
  return [...new Set([...around, ...projectsIn(workspace)])].filter((cwd) => {
    const project = resolveProject({ cwd, files: withUnsaved(diskFiles(cwd), new Map()) });
    return paths.some((path) => liesInProject(project, path, project.settingsFiles));
  });
}
