import { byCodePoint, describePlace } from '@overmodel/model';
import { error, isError } from '@overmodel/render';
import { driftProblem } from '../../plan/describe';
import { recordedConfigDir } from '../../plan/plan';
import type { Options } from '../../project/options';
import { resolveProject, type Project } from '../../project/project';
import { openWorkspace } from '../../project/workspace';
import { COMMITTED } from '../../record/format';
import { hashOf } from '../../record/hash';
import { configDirOf, isBeingReplaced, isRecorded, statePath } from '../../record/record';
import { conclude, type Report } from '../../report';
import { byModel } from './by-model';
import { diskSubject, noVerdicts, stagedSubject, type Checked, type Subject, type Verdicts } from './subject';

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
  function finish({ targets, problems, ruleSets }: Verdicts, skippedModel?: string): CheckReport {
    const all = [...targets.values()].sort((a, b) => byCodePoint(a.path, b.path));
    const outOfDate = all.some(({ state }) => state === 'missing' || state === 'stale');
    return {
      ...conclude([...project.problems, ...problems], project.strict),
      outOfDate,
      ruleSets,
      skippedModel,
      targets: all,
    };
  }
  if (project.problems.some(isError)) return finish(noVerdicts());

  const subject = options.staged ? stagedSubject(project) : diskSubject(project);
  if ('code' in subject) return finish(noVerdicts(subject));
  const { record } = subject;
  if (record.problems.length) return finish(noVerdicts(...record.problems));
  const recorded = record.committedBytes ?? record.localBytes;
  const hasModel = project.modelDirs.length > 0 && !options.recordOnly;
  if (!hasModel && !recorded) {
    const hint = subject.staged
      ? `Run overmodel apply, then: git add ${statePath(project, '')}`
      : 'Run overmodel apply first, or give --model-dir. Is this the target dir?';
    const message = `There is no record${subject.staged ? " in git's index" : ''} to check against`;
    return finish(noVerdicts(error('no-record', message, { file: statePath(project, COMMITTED), hint })));
  }

  const modelled = hasModel ? byModel(openWorkspace(options, project, subject.files()), subject) : undefined;
  // A hook or a pipeline without the sensitive model or its key can still find drift.
  const cause = recorded && !options.modelDirs?.length ? modelled?.outOfReach : undefined;
  const verdicts = modelled && !cause ? modelled : noVerdicts();
  byRecord(project, subject, verdicts);
  return finish(verdicts, cause && [describePlace(cause), cause.message].filter(Boolean).join(': '));
}

/** Judges the recorded targets that have no verdict yet. */
function byRecord(
  project: Project,
  { record, locator, exempt, hint }: Subject,
  { targets, problems, ruleSets }: Verdicts,
): void {
  const paths = [...record.known.keys()].filter((path) => !targets.has(path));
  const skipped = exempt(paths);
  const locate = locator(paths);
  const ownDir =
    ruleSets.length && !problems.some(({ code }) => code !== 'drift') ? recordedConfigDir(project) : undefined;
  for (const path of paths.filter((one) => !skipped.has(one))) {
    const known = record.known.get(path)!;
    const shown = known.local?.shown ?? path;
    const orphan = configDirOf(known) === ownDir;
    // Another branch, or a colleague's prune, took the file away together with its line.
    const withdrawn = known.local?.committed && !known.committed.length;
    const found = locate(path);
    if ('fault' in found) {
      problems.push(error(found.code, `The target ${shown} ${found.fault}`));
    } else if (found.existing) {
      const hash = hashOf(found.existing.bytes);
      const state = isBeingReplaced(record, path, hash) ? 'stale' : isRecorded(record, path, hash) ? 'clean' : 'drift';
      targets.set(path, { path: shown, state });
      if (state === 'drift')
        problems.push(
          driftProblem(
            project,
            { shown },
            undefined,
            orphan ? 'No template makes it now, so add --prune to that.' : hint,
          ),
        );
    } else if (!orphan && !withdrawn) {
      targets.set(path, { path: shown, state: 'missing' });
    }
  }
}
