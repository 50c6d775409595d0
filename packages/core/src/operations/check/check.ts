import { byCodePoint, describePlace, error, isError, success } from '@overmodel/text';
import { recordedConfigDir } from '../../project/app';
import type { Options } from '../../project/options';
import { resolveProject, soleApp } from '../../project/project';
import { isEdited, judgeDrift } from '../../record/drift';
import { COMMITTED } from '../../record/format';
import { hashOf } from '../../record/hash';
import { configDirOf, statePath } from '../../record/record';
import { conclude, type Report } from '../../report/report';
import { openWorkspace } from '../../workspace/workspace';
import { driftProblem } from '../apply/describe';
import { byModel } from './by-model';
import { diskCheckout, noVerdicts, stagedCheckout, type Checked, type Checkout, type Verdicts } from './checkout';

export interface CheckOptions extends Options {
  readonly staged?: boolean;
  readonly recordOnly?: boolean;
}

export interface CheckReport extends Report {
  /** Some target is missing or stale. */
  readonly outOfDate: boolean;
  /** The sets of rules that the model was read under; none if it was not used. */
  readonly ruleSets: readonly (readonly string[])[];
  /** Why the model of `overmodel.yaml` was not used. */
  readonly skippedModel?: string;
  readonly targets: readonly Checked[];
}

export function check(options: CheckOptions): CheckReport {
  const project = resolveProject(options);
  const app = soleApp(project);
  function finish({ targets, problems, notices, ruleSets }: Verdicts, skippedModel?: string): CheckReport {
    const all = [...targets.values()].sort((a, b) => byCodePoint(a.path, b.path));
    const outOfDate = all.some(({ state }) => state === 'missing' || state === 'stale');
    return {
      ...conclude([...project.problems, ...problems], project, { withheld: notices }),
      outOfDate,
      ruleSets,
      skippedModel,
      targets: all,
    };
  }
  if (project.problems.some(isError)) return finish(noVerdicts());

  const opened = options.staged ? stagedCheckout(project, app) : success(diskCheckout(app));
  if (!opened.ok) return finish(noVerdicts(opened.error));
  const checkout = opened.value;
  const { record } = checkout;
  if (record.problems.length) return finish(noVerdicts(...record.problems));
  const recorded = record.committedBytes ?? record.localBytes;
  const hasModel = project.modelDirs.length > 0 && !options.recordOnly;
  if (!hasModel && !recorded) {
    const hint = checkout.staged
      ? `Run overmodel apply, then: git add ${statePath(app, '')}`
      : 'Run overmodel apply first, or give --model-dir. Is this the target dir?';
    const message = `There is no record${checkout.staged ? " in git's index" : ''} to check against`;
    return finish(noVerdicts(error('no-record', message, { file: statePath(app, COMMITTED), hint })));
  }

  const modelled = hasModel ? byModel(openWorkspace(options, project, checkout.files()), checkout) : undefined;
  // A hook or a pipeline without the sensitive model or its key can still find drift.
  const cause = recorded && !options.modelDirs?.length ? modelled?.outOfReach : undefined;
  const verdicts = modelled && !cause ? modelled : noVerdicts();
  byRecord(checkout, verdicts);
  return finish(verdicts, cause && [describePlace(cause), cause.message].filter(Boolean).join(': '));
}

/** Judges the recorded targets that have no verdict yet. */
function byRecord({ app, record, locator, exempt, hint }: Checkout, { targets, problems, ruleSets }: Verdicts): void {
  const paths = [...record.known.keys()].filter((path) => !targets.has(path));
  const skipped = exempt(paths);
  const locate = locator(paths);
  const ownDir = ruleSets.length && !problems.some(({ code }) => code !== 'drift') ? recordedConfigDir(app) : undefined;
  for (const [path, known] of record.known) {
    if (targets.has(path) || skipped.has(path)) continue;
    const shown = known.local?.shown ?? path;
    const orphan = configDirOf(known) === ownDir;
    // Another branch, or a colleague's prune, took the file away together with its line.
    const withdrawn = known.local?.committed && !known.committed.length;
    const found = locate(path);
    if (!found.ok) {
      problems.push(error(found.error.code, `The target ${shown} ${found.error.fault}`));
    } else if (found.value.existing) {
      const verdict = judgeDrift(record, path, hashOf(found.value.existing.bytes));
      targets.set(path, { path: shown, state: isEdited(verdict) ? 'drift' : verdict === 'ours' ? 'clean' : 'stale' });
      const more = orphan ? 'No template makes it now, so add --prune to that.' : hint;
      if (isEdited(verdict)) problems.push(driftProblem(app, { shown }, undefined, more));
    } else if (!orphan && !withdrawn) {
      targets.set(path, { path: shown, state: 'missing' });
    }
  }
}
