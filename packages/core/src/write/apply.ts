import { conclude } from '@overmodel/text';
import { JOURNAL } from '../machine/journal';
import type { Choices } from '../plan/plan';
import type { ApplyReport } from '../plan/report';
import { outputsOf } from '../project/outputs';
import { reachedApps } from '../project/project';
import type { Workspace } from '../project/workspace';
import { LOCAL } from '../record/format';
import { readStateDir } from '../record/state-dir';
import { renderReached, rulesUsed } from '../wanted/render-all';
import { finishInPlace } from './finish-in-place';
import { planAndReport } from './prepare';
import { noteCleanRun } from './remember';
import { rollOut } from './roll-out';
import { needsVerifying, writeUnderLocks, type ApplyHooks } from './under-locks';

export async function applyIn(workspace: Workspace, choices: Choices, hooks: ApplyHooks = {}): Promise<ApplyReport> {
  const { project, catalog } = workspace;
  const outputs = workspace.unusable ? [] : outputsOf(project, catalog.layers, reachedApps(project)).outputs;
  if (outputs.some(({ app }) => app.address)) return rollOut(workspace, choices, hooks);
  const states = outputs.map(({ app }) => readStateDir(app, [LOCAL, JOURNAL]));
  const unmended = await finishInPlace(states, hooks.onWait);
  if (unmended.length) return { ...conclude(unmended), applied: false, rules: [], targets: [] };
  const rendered = renderReached(workspace, hooks.onProgress);
  // Whatever is slow or bound to fail happens before the locks are taken.
  const verify = needsVerifying(rendered);
  if (verify || !conclude(rendered.problems, project).ok) {
    const { report } = planAndReport(project, rendered, { ...choices, verify }, true);
    if (!report.ok) return report;
  }
  const { report } = await writeUnderLocks(project, states, rendered, choices, {
    onWait: hooks.onWait,
    renderAgain: () => renderReached(workspace),
    onClean: (planned) => noteCleanRun(workspace, planned, rulesUsed(project, rendered)),
  });
  return report;
}
