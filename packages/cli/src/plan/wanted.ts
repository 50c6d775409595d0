import type { Model } from '@overmodel/model';
import { isError } from '@overmodel/render';
import { closingProblems } from '../project/closing';
import { type Workspace } from '../project/workspace';
import { openConfigDir, type ConfigDir } from '../templates/config-dir';
import { renderTargets, type Targets } from '../templates/targets';

/** What should be on disk. */
export interface Wanted extends Targets {
  readonly workspace: Workspace;
  readonly config: ConfigDir;
  readonly model: Model;
}

export function configDirsOf({ files, project }: Workspace): ConfigDir[] {
  return project.configDirs.map((dir) => openConfigDir(files, dir));
}

/** Renders one config dir under one model, with all the problems of doing so. */
export function wantedFrom(
  workspace: Workspace,
  model: Model,
  config = openConfigDir(workspace.files, workspace.project.configDirs[0]!),
): Wanted {
  const rendered = renderTargets(config, model);
  // With `files.yaml` unread, templates are scanned in the wrong syntax, and what that finds is noise.
  const misread = config.problems.some((problem) => isError(problem) && problem.code === 'syntax');
  const problems = [...config.problems, ...(misread ? [] : rendered.problems), ...closingProblems(model)];
  return { ...rendered, workspace, config, model, problems };
}
