import {
  applyIn,
  openWorkspace,
  reportIfUnchanged,
  resolveProject,
  type ApplyHooks,
  type ApplyReport,
  type Choices,
  type Options,
} from '@overmodel/core';

export async function applyProject(options: Options, choices: Choices, hooks: ApplyHooks = {}): Promise<ApplyReport> {
  const project = resolveProject(options);
  const unchanged = reportIfUnchanged(options, project, choices);
  if (unchanged) return unchanged;

  const workspace = openWorkspace(options, project);
  hooks.onListed?.(workspace.catalog.layers.length);
  return applyIn(workspace, choices, hooks);
}
