import { error, isError, type Problem } from '@overmodel/render';
import { join } from 'node:path';
import { openIndex, type Index } from '../git/staged';
import { diffOf, driftProblem } from '../plan/describe';
import { diskLocator, type Locate } from '../plan/on-disk';
import { hasAccess, makePlan, recordedConfigDir, targetRoot, type Step, type Wanted } from '../plan/plan';
import { configDirsOf, wantedFrom } from '../plan/wanted';
import type { Options } from '../project/options';
import { resolveProject, type Project } from '../project/project';
import { openModel, openWorkspace, rulesFrom, ruleTexts, type Workspace } from '../project/workspace';
import { COMMITTED } from '../record/format';
import { hashOf } from '../record/hash';
import { configDirOf, isRecorded, readRecord, recordFrom, statePath, type TargetRecord } from '../record/record';
import { conclude, type Report } from '../report';
import { STATE_DIR } from '../templates/target-path';

export interface CheckOptions extends Options {
  readonly staged?: boolean;
  readonly recordOnly?: boolean;
}

export interface Checked {
  readonly path: string;
  readonly state: 'clean' | 'missing' | 'stale' | 'drift';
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

/** The files that are judged, and the record that they are judged by. */
interface Subject {
  readonly record: TargetRecord;
  locator(paths: readonly string[]): Locate;
  /** Paths that are not expected to be there. */
  exempt(paths: readonly string[]): ReadonlySet<string>;
  readonly hint?: string;
}

interface Verdicts {
  readonly targets: Map<string, Checked>;
  readonly problems: Problem[];
  readonly ruleSets: (readonly string[])[];
}

const OUT_OF_REACH = ['missing-model-dir', 'missing-config-dir', 'no-key', 'command-not-allowed'];

export function check(options: CheckOptions): CheckReport {
  const project = resolveProject(options);
  const finish = ({ targets, problems, ruleSets }: Verdicts, skippedModel?: string): CheckReport => {
    const all = [...targets.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
    const outOfDate = all.some(({ state }) => state === 'missing' || state === 'stale');
    return {
      ...conclude([...project.problems, ...problems], project.strict),
      outOfDate,
      ruleSets,
      skippedModel,
      targets: all,
    };
  };
  const stop = (...problems: Problem[]): CheckReport => finish({ targets: new Map(), problems, ruleSets: [] });
  if (project.problems.some(isError)) return stop();

  const subject = options.staged ? stagedSubject(project) : diskSubject(project);
  if ('code' in subject) return stop(subject);
  const { record } = subject;
  if (record.problems.length) return stop(...record.problems);
  const recorded = record.committedBytes ?? record.localBytes;

  let verdicts =
    project.modelDirs.length && !options.recordOnly ? byModel(openWorkspace(options, project), subject) : undefined;
  // A hook or a pipeline without the sensitive model or its key can still find drift.
  const errors = verdicts?.problems.filter(({ severity, code }) => severity === 'error' && code !== 'drift') ?? [];
  const unreachable =
    recorded && !options.modelDirs?.length && errors.length && errors.every(({ code }) => OUT_OF_REACH.includes(code))
      ? errors[0]
      : undefined;
  if (unreachable) verdicts = undefined;
  if (!verdicts && !recorded) {
    const file = statePath(project, COMMITTED);
    const hint = options.staged
      ? `Run overmodel apply, then: git add ${statePath(project, '')}`
      : 'Run overmodel apply first, or give --model-dir. Is this the target dir?';
    return stop(
      error('no-record', `There is no record${options.staged ? " in git's index" : ''} to check against`, {
        file,
        hint,
      }),
    );
  }
  verdicts ??= { targets: new Map(), problems: [], ruleSets: [] };
  byRecord(project, subject, verdicts);
  return finish(verdicts, unreachable && `${unreachable.file}: ${unreachable.message}`);
}

function diskSubject(project: Project): Subject {
  return { record: readRecord(project), locator: () => diskLocator(targetRoot(project)).file, exempt: () => new Set() };
}

function stagedSubject(project: Project): Subject | Problem {
  const root = targetRoot(project);
  const index: Index | undefined = openIndex(root, project.env);
  if (!index)
    return error('no-repository', '--staged needs git, and a repository around the target dir', {
      file: project.targetDir,
    });
  const recordPath = `${STATE_DIR}/${COMMITTED}`;
  const record = recordFrom(project, index.read([recordPath]).get(recordPath));
  return {
    record,
    exempt: index.ignored,
    hint: `If overmodel wrote it, stage the record too: git add ${statePath(project, COMMITTED)}`,
    locator(paths) {
      const contents = index.read(paths);
      return (path) => {
        const stored = contents.get(path);
        const bytes =
          stored && !isRecorded(record, path, hashOf(stored)) ? (index.readFiltered(path) ?? stored) : stored;
        return { location: join(root, path), existing: bytes && { bytes } };
      };
    },
  };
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
  const ownDir = ruleSets.length ? recordedConfigDir(project) : undefined;
  for (const path of paths.filter((one) => !skipped.has(one))) {
    const known = record.known.get(path)!;
    const shown = known.local?.shown ?? path;
    const found = locate(path);
    if ('fault' in found) {
      problems.push(error(found.code, `The target ${shown} ${found.fault}`));
    } else if (found.existing) {
      const hash = hashOf(found.existing.bytes);
      const unfinished = record.journal?.replacing.some((entry) => entry.path === path && entry.hash === hash);
      const state = unfinished ? 'stale' : isRecorded(record, path, hash) ? 'clean' : 'drift';
      targets.set(path, { path: shown, state });
      if (state === 'drift') problems.push(driftProblem(project, { shown }, undefined, hint));
    } else if (configDirOf(known) !== ownDir) {
      targets.set(path, { path: shown, state: 'missing' });
    }
  }
}

function byModel(workspace: Workspace, { record, locator, exempt, hint }: Subject): Verdicts {
  const verdicts: Verdicts = { targets: new Map(), problems: [], ruleSets: [] };
  const { project, options } = workspace;
  const groups = project.given.length ? [] : recordedGroups(project, record);
  const [config] = configDirsOf(workspace);

  function judge(wanted: Wanted, covers: (path: string) => boolean): void {
    const paths = wanted.targets.map(({ path }) => path);
    const skipped = exempt(paths);
    const plan = makePlan(wanted, record, {}, locator(paths));
    verdicts.ruleSets.push(ruleTexts(wanted.model.rules));
    verdicts.problems.push(
      ...wanted.model.problems,
      ...wanted.problems,
      ...plan.problems.filter(({ code }) => code !== 'unrecorded'),
    );
    for (const step of plan.steps) {
      const { path, shown, target, existing } = step;
      // A target with a secret is not expected in git.
      const unstaged =
        (options as CheckOptions).staged &&
        !existing &&
        (target?.secret || target?.template.settings.overwrite === false) &&
        !record.known.has(path);
      if (!target || !covers(path) || skipped.has(path) || unstaged) continue;
      verdicts.targets.set(path, { path: shown, state: stateOf(step) });
      if (step.action === 'drift')
        verdicts.problems.push(driftProblem(project, step, diffOf(step, wanted, record), hint));
    }
  }

  if (!groups.length || workspace.unusable) {
    const { model, problems } = openModel(workspace);
    verdicts.problems.push(...problems);
    if (model) judge(wantedFrom(workspace, model, config), () => true);
    return verdicts;
  }
  verdicts.problems.push(...workspace.problems);
  for (const [position, { rules, paths }] of groups.entries()) {
    const covers = (path: string): boolean =>
      paths.has(path) || (position === 0 && !groups.some((group) => group.paths.has(path)));
    judge(wantedFrom(workspace, workspace.modelFor(rulesFrom(rules)), config), covers);
  }
  return verdicts;
}

function stateOf({ action, existing, target, access }: Step): Checked['state'] {
  if (action === 'drift') return 'drift';
  if (!existing) return 'missing';
  return action !== 'update' || (hashOf(existing.bytes) === target!.hash && hasAccess(existing, access))
    ? 'clean'
    : 'stale';
}

/** The rules of this checkout's last apply. Without one, those of each committed line, the most common first. */
function recordedGroups(
  project: Project,
  { applied, known }: TargetRecord,
): { rules: readonly string[]; paths: Set<string> }[] {
  const configDir = recordedConfigDir(project);
  const last = applied.find((one) => one.configDir === configDir);
  if (last) return [{ rules: last.rules, paths: new Set() }];
  const lines = [...known.values()].flatMap(({ committed }) => committed.at(-1) ?? []);
  const own = lines.filter((line) => line.configDir === configDir);
  const groups = new Map<string, { rules: readonly string[]; paths: Set<string> }>();
  for (const { rules, path } of own.length ? own : lines) {
    const key = rules.join('\0');
    (groups.get(key) ?? groups.set(key, { rules, paths: new Set() }).get(key)!).paths.add(path);
  }
  return [...groups.values()].sort((a, b) => b.paths.size - a.paths.size);
}
