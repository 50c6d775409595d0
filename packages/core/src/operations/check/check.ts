import type { Environment } from '@overmodel/model';
import { byCodePoint, describePlace, error, isError, type Notice } from '@overmodel/text';
import { openIndex, type Index } from '../../git/staged';
import { mergeTest } from '../../observe/merged';
import { recordedConfigDir, targetRoot } from '../../project/app';
import type { Options } from '../../project/options';
import { resolveProject, soleApp, type Project } from '../../project/project';
import { isEdited, judgeDrift } from '../../record/drift';
import { COMMITTED } from '../../record/format';
import { hashOf } from '../../record/hash';
import { configDirOf, statePath } from '../../record/record';
import { conclude, type Report } from '../../report/report';
import { openWorkspace } from '../../workspace/workspace';
import { driftProblem } from '../apply/describe';
import { byModel, type ModelVerdicts } from './by-model';
import { diskCheckout, noVerdicts, stagedCheckout, type Checked, type Checkout, type Verdicts } from './checkout';
import { stagedSecrets } from './staged-secrets';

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
  const { project, index } = options.staged
    ? stagedProject(options)
    : { project: resolveProject(options), index: undefined };
  const app = soleApp(project);
  function finish(
    { targets, problems, notices, ruleSets }: Verdicts,
    skippedModel?: string,
    shown?: readonly Notice[],
  ): CheckReport {
    const all = [...targets.values()].sort((a, b) => byCodePoint(a.path, b.path));
    const outOfDate = all.some(({ state }) => state === 'missing' || state === 'stale');
    return {
      ...conclude([...project.problems, ...problems], project, { shown, withheld: notices }),
      outOfDate,
      ruleSets,
      skippedModel,
      targets: all,
    };
  }
  if (project.problems.some(isError)) return finish(noVerdicts());

  const checkout = index ? stagedCheckout(project, app, index) : diskCheckout(app);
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

  const workspace = hasModel ? openWorkspace(options, project, checkout.files()) : undefined;
  const modelled = workspace ? byModel(workspace, checkout) : [];
  // A hook or a pipeline without the sensitive model or its key can still find drift.
  const isLeftOut = (one: ModelVerdicts, position: number): boolean =>
    Boolean(recorded && one.outOfReach && (position || !options.modelDirs?.length));
  const cause = modelled.find(isLeftOut)?.outOfReach;
  const verdicts = together(modelled.filter((one, position) => !isLeftOut(one, position)));
  byRecord(checkout, verdicts, !cause, project.env);
  return finish(
    verdicts,
    cause && [describePlace(cause), cause.message].filter(Boolean).join(': '),
    workspace && index && stagedSecrets(workspace, index),
  );
}

/** The settings as they are staged, with the index. */
function stagedProject(options: Options): { project: Project; index: Index | undefined } {
  const onDisk = resolveProject(options);
  const app = soleApp(onDisk);
  const index = openIndex(targetRoot(app), onDisk.env);
  if (!index.ok) {
    const problem = error('no-repository', '--staged needs git, and a repository around the target dir', {
      file: app.targetDir,
      detail: index.error,
    });
    return { project: { ...onDisk, problems: [...onDisk.problems, problem] }, index: undefined };
  }
  const { cwd, projectFile } = onDisk;
  return {
    project: projectFile ? resolveProject(options, index.value.files(cwd, [projectFile])) : onDisk,
    index: index.value,
  };
}

function together(all: readonly Verdicts[]): Verdicts {
  return {
    targets: new Map(all.flatMap(({ targets }) => [...targets])),
    problems: all.flatMap(({ problems }) => problems),
    notices: all.flatMap(({ notices }) => notices),
    ruleSets: all.flatMap(({ ruleSets }) => ruleSets),
  };
}

/** Judges the recorded targets that have no verdict yet. `whole` says that no part of the model was left out. */
function byRecord(
  { app, record, locator, exempt, hint }: Checkout,
  { targets, problems, ruleSets }: Verdicts,
  whole: boolean,
  env: Environment,
): void {
  const isMerged = mergeTest(targetRoot(app), record, env);
  const paths = [...record.known.keys()].filter((path) => !targets.has(path));
  const skipped = exempt(paths);
  const locate = locator(paths);
  const ownDir =
    whole && ruleSets.length && !problems.some((problem) => isError(problem) && problem.code !== 'drift')
      ? recordedConfigDir(app)
      : undefined;
  for (const [path, known] of record.known) {
    if (targets.has(path) || skipped.has(path)) continue;
    const shown = known.local?.shown ?? path;
    const orphan = configDirOf(known) === ownDir;
    // Another branch, or a colleague's prune, took the file away together with its line.
    const withdrawn = known.local?.committed && !known.committed.length;
    const found = locate(path);
    if (!found.ok) {
      if (!orphan || found.error.code !== 'blocked-path')
        problems.push(error(found.error.code, `The target ${shown} ${found.error.fault}`));
    } else if (found.value.existing) {
      const { bytes } = found.value.existing;
      const hash = hashOf(bytes);
      const verdict = judgeDrift(record, path, hash, {
        merged: isEdited(judgeDrift(record, path, hash)) && isMerged(path, bytes),
      });
      targets.set(path, {
        path: shown,
        state: isEdited(verdict) ? 'drift' : verdict === 'superseded' ? 'stale' : 'clean',
        basis: 'record',
      });
      const more = orphan ? 'No template makes it now, so add --prune to that.' : hint;
      if (isEdited(verdict)) problems.push(driftProblem(app, { shown }, undefined, more));
    } else if (!orphan && !withdrawn) {
      targets.set(path, { path: shown, state: 'missing', basis: 'record' });
    }
  }
}
