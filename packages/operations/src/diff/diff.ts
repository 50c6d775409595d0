import {
  openWorkspace,
  planAndReport,
  renderReached,
  reportIfUnchanged,
  resolveProject,
  type ApplyReport,
  type Options,
  type PlanChoices,
  type Progress,
} from '@overmodel/core';

/** What apply would do. It takes no lock and writes nothing. */
export function preview(options: Options, choices: PlanChoices, onProgress?: Progress): ApplyReport {
  const project = resolveProject(options);
  const unchanged = reportIfUnchanged(options, project, choices);
  if (unchanged) return { ...unchanged, applied: false };
  const workspace = openWorkspace(options, project);
  return planAndReport(project, renderReached(workspace, onProgress), choices, choices.verify === true).report;
}
