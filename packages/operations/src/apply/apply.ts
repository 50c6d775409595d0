import {
  applyIn,
  openWorkspace,
  ReadLog,
  reportIfUnchanged,
  resolveProject,
  type ApplyHooks,
  type ApplyReport,
  type Choices,
  type Options,
} from '@overmodel/core';
import { diskFiles } from '@overmodel/model';

export async function applyProject(options: Options, choices: Choices, hooks: ApplyHooks = {}): Promise<ApplyReport> {
  const project = resolveProject(options);
  const unchanged = reportIfUnchanged(options, project, choices);
  if (unchanged) return unchanged;
  const log = new ReadLog(diskFiles(project.cwd));
  const workspace = openWorkspace(options, project, log.files);
  hooks.onListed?.(workspace.catalog.layers.length);
  return applyIn(workspace, choices, hooks, log);
}
