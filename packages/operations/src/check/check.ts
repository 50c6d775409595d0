import { resolve } from 'node:path';
import {
  baseOf,
  type ChosenOutput,
  COMMITTED,
  dueNotices,
  type Index,
  isAppliedHere,
  leftIn,
  leftOutApps,
  looksRemote,
  openIndex,
  openWorkspace,
  type Options,
  outputsOf,
  OwnedMap,
  type Project,
  reachedApps,
  realLocation,
  recallCleanRun,
  type Recalled,
  RECORD_FILES,
  resolveProject,
  sideBySide,
  staleRecipients,
  STATE_DIR,
  statePath,
  type Workspace,
  type TargetRecord,
} from '@overmodel/core';
import { baseOfEntry, isSensitiveEntry, ruleSetKey, ruleTexts } from '@overmodel/model';
import {
  asTyped,
  byCodePoint,
  conclude,
  describePlace,
  error,
  groupsOf,
  isError,
  once,
  shellWord,
  type NonEmpty,
  type Notice,
  type Problem,
  type Report,
} from '@overmodel/text';
import { appliesFor, remediesFor, rulesOfUnjudged, rulesToApplyWith, type Remedy } from './advice';
import { byModel, staleAnyway, type ModelVerdicts } from './by-model';
import { byRecord } from './by-record';
import {
  diskCheckout,
  isBehind,
  noVerdicts,
  stagedCheckout,
  type Checked,
  type Checkout,
  type Verdicts,
} from './checkout';
import { clashes, conflictsIn, doubtsAboutModel, nothingReached, notStaged } from './findings';
import { newPlainSecrets } from './staged-layers';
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
  /** The arguments of each `apply` that brings them up to date, if some needs any. */
  readonly applyWith?: readonly (readonly string[])[];
  /** The apps on other machines that were not looked at, for lack of `--remote`. */
  readonly leftOut?: readonly string[];
}

export function check({ staged, recordOnly, ...options }: CheckOptions): CheckReport {
  const { project, index } = staged ? stagedProject(options) : { project: resolveProject(options), index: undefined };
  const hasModel = project.modelDirs.length > 0 && !recordOnly && !project.problems.some(isError);
  const dirs = [...project.modelDirs.map(baseOfEntry), ...project.apps.map(({ configDir }) => configDir)];
  const workspace = hasModel ? openWorkspace(options, project, index?.files(project.cwd, dirs)) : undefined;
  const { outputs, problems } = project.problems.some(isError)
    ? { outputs: [], problems: [] }
    : outputsOf(project, workspace?.catalog.layers, reachedApps(project));
  // With ignored templates left out, a `--set` may be unused that apply did use.
  const mayRecall = workspace && !workspace.problems.length && !options.assignments?.length;
  const lastClean = once(() => (mayRecall ? recallCleanRun(options, workspace.project) : undefined));
  const judged = judgeAll({ options, project, workspace, index, lastClean }, outputs);

  const targets = judged.flatMap((dir) => byFile(dir.targets)).sort((a, b) => byCodePoint(a.path, b.path));

  const remedies = targets.some(isBehind) ? judged.flatMap((dir) => dir.remedies?.() ?? []) : [];
  const applyWith = appliesFor(remedies, Boolean(options.apps?.length));
  const cause = judged.find((dir) => dir.cause)?.cause;
  const notices = {
    shown: [
      ...judged.flatMap((dir) => dir.due ?? []),
      ...(recordOnly ? [] : doubtsAboutModel(options, project)),
      ...(workspace && index ? aboutCommit(workspace, index, dirs, cause, outputs) : []),
    ],
    withheld: judged.flatMap((dir) => dir.notices),
  };
  return {
    ...conclude(
      [
        ...project.problems,
        ...problems,
        ...nothingReached(project),
        ...judged.flatMap((dir) => dir.problems),
        ...clashes(judged, targets),
        ...conflictsIn(index, project),
      ],
      project,
      notices,
    ),
    outOfDate: targets.some(isBehind),
    ruleSets: groupsOf(
      judged.flatMap((dir) => dir.ruleSets),
      ruleSetKey,
    ).map(([rules]) => ruleTexts(rules)),
    skippedModel: cause && [describePlace(cause), cause.message].filter(Boolean).join(': '),
    targets,
    ...(applyWith.some(({ length }) => length) && { applyWith }),
    ...leftOutApps(project),
  };
}

/** `cause` is why some of the model was left out. */
function aboutCommit(
  workspace: Workspace,
  index: Index,
  dirs: readonly string[],
  cause: Problem | undefined,
  outputs: readonly ChosenOutput[],
): Notice[] {
  return [
    ...notStaged(index, workspace.project, dirs, cause?.code === 'unreadable-source'),
    ...stagedSecrets(workspace, index, cause ? outputs.map(({ app }) => app) : []),
    ...newPlainSecrets(workspace, index),
    ...staleRecipients(workspace),
  ];
}

const WORST_LAST: readonly Checked['state'][] = ['clean', 'stale', 'missing', 'drift'];

/** A file is as bad as the worst of its parts. */
function byFile(verdicts: Verdicts['targets']): Checked[] {
  const files = new Map<string, Checked>();
  for (const [{ path }, verdict] of verdicts) {
    const other = files.get(path);
    if (!other || WORST_LAST.indexOf(verdict.state) > WORST_LAST.indexOf(other.state)) files.set(path, verdict);
  }
  return [...files.values()];
}

interface Checking {
  readonly options: Options;
  readonly project: Project;
  /** None if the model is not to be read. */
  readonly workspace: Workspace | undefined;
  readonly index: Index | undefined;
  readonly lastClean: () => Recalled | undefined;
}

/** The advice for drift names two commands, and they need the flags that lead to this project. */
function withFlagsHint(checkout: Checkout, { targetDir }: Options, { modelDirs }: Project): Checkout {
  const lines = [
    targetDir !== undefined && `Give both commands --target-dir ${shellWord(targetDir)}.`,
    checkout.hint ?? (!modelDirs.length && 'Both need the --model-dir and --config-dir that you apply with.'),
  ];
  return { ...checkout, hint: lines.filter(Boolean).join('\n') || undefined };
}

/** With a git source, the record alone would pass a lock that was moved without its files. */
function lacksOpenDir(workspace: Workspace | undefined): boolean {
  if (!workspace?.project.sources?.length) return false;
  const { project, files, problems } = workspace;
  const open = project.modelDirs.filter((entry) => !isSensitiveEntry(files, entry)).map(baseOfEntry);
  return problems.some(({ code, file = '' }) => code === 'missing-model-dir' && open.includes(file));
}

interface Judged extends Verdicts {
  /** Why some of the model was left out. */
  readonly cause?: Problem;
  readonly remedies?: () => Remedy[];
  readonly due?: readonly Notice[];
}

function judgeAll(checking: Checking, outputs: readonly ChosenOutput[]): Judged[] {
  const judged = sideBySide(
    groupsOf(outputs, ({ app }) => app.targetDir),
    {
      appOf: ([{ app }]) => app,
      question: () => ({ state: RECORD_FILES }),
      visit: (group) => judgeDir(checking, group),
    },
  );
  return judged.map((one) => (one.ok ? one.value : noVerdicts(one.error)));
}

/** What has not passed its test may yet be put back. */
function markUntested({ targets }: Verdicts, record: TargetRecord): void {
  const untested = new Set(leftIn(record, 'test').map(({ path }) => path));
  for (const [owned, verdict] of targets)
    if (untested.has(owned.path) && verdict.state === 'clean') targets.set(owned, { ...verdict, state: 'stale' });
}

/** Judges the outputs of one target dir. */
function judgeDir(
  { options, project, workspace, index, lastClean }: Checking,
  outputs: NonEmpty<ChosenOutput>,
): Judged {
  const [{ app }] = outputs;
  const checkout = withFlagsHint(index ? stagedCheckout(app, index) : diskCheckout(app), options, project);
  const { record } = checkout;
  if (record.problems.length) return noVerdicts(...record.problems);
  const recordPath = `${STATE_DIR}/${COMMITTED}`;
  const recorded = record.state.files.has(COMMITTED) || isAppliedHere(record);
  // An app whose whole target dir git ignores has nothing in a commit.
  if (!recorded && app.declared && checkout.exempt([recordPath]).size) return noVerdicts();
  if (!workspace && !recorded) {
    const hint = index
      ? `Run overmodel apply, then: git add ${statePath(app, '')}`
      : 'Run overmodel apply first, or give --model-dir. Is this the target dir?';
    return noVerdicts(
      error('no-record', `There is no record${index ? " in git's index" : ''} to check against`, {
        file: statePath(app, COMMITTED),
        hint,
      }),
    );
  }
  // A hook or a pipeline without the sensitive model or its key can still find drift.
  const isLeftOut = (one: ModelVerdicts, position: number): boolean =>
    Boolean(recorded && one.outOfReach && (position || !options.modelDirs?.length) && !lacksOpenDir(workspace));
  const modelled = workspace
    ? outputs.map((output) => byModel(workspace, { ...checkout, app: output.app }, output, lastClean))
    : [];
  const cause = modelled.flatMap((all) => all.filter(isLeftOut))[0]?.outOfReach;
  const verdicts = together(
    modelled.flatMap((all) => all.map((one, position) => (isLeftOut(one, position) ? staleAnyway(one) : one))),
  );
  const isWhole =
    !cause &&
    verdicts.ruleSets.length > 0 &&
    !verdicts.problems.some((problem) => isError(problem) && problem.code !== 'drift');
  byRecord(checkout, verdicts, isWhole ? outputs : [], project.env);
  markUntested(verdicts, record);
  const flags = once(() =>
    asTyped(rulesToApplyWith(project, checkout, outputs[0]).flatMap((rule) => ['--rule', rule])),
  );
  const ofOthers = once(() => rulesOfUnjudged(project, checkout, outputs));
  function withRules(problem: Problem): Problem {
    if (problem.code !== 'drift') return problem;
    const own = ofOthers().get(problem.file ?? '');
    const typed = own ? asTyped(own.flatMap((rule) => ['--rule', rule])) : flags();
    return typed ? { ...problem, hint: `${problem.hint}\nGive apply its rules too:${typed}` } : problem;
  }
  const remedies = once(() => outputs.flatMap((output) => remediesFor(project, checkout, output, verdicts)));
  // They may need a look at a file, and a host is connected only now.
  if (app.address) remedies();
  return { ...verdicts, problems: verdicts.problems.map(withRules), cause, remedies, due: dueNotices(record) };
}

/** The settings as they are staged, with the index. */
function stagedProject(options: Options): { project: Project; index: Index | undefined } {
  const onDisk = resolveProject({ ...options, pins: 'none' });
  const refuse = (problem: Problem): ReturnType<typeof stagedProject> => ({
    project: { ...onDisk, problems: [...onDisk.problems, problem] },
    index: undefined,
  });
  const dir = baseOf(onDisk.apps[0]);
  if (options.remote || looksRemote(dir))
    return refuse(
      error('usage', "--staged judges git's index, which has no host's files", {
        hint: 'Check the hosts without --staged.',
      }),
    );
  const index = openIndex(realLocation(resolve(onDisk.cwd, dir)), onDisk.env);
  if (!index.ok) {
    const problem = error('no-repository', '--staged needs git, and a repository around the target dir', {
      file: dir,
      detail: index.error,
    });
    return refuse(problem);
  }
  return {
    project: resolveProject(options, (file) => index.value.files(onDisk.cwd, [file])),
    index: index.value,
  };
}

function together(all: readonly Verdicts[]): Verdicts {
  return {
    targets: new OwnedMap(all.flatMap(({ targets }) => [...targets])),
    problems: all.flatMap(({ problems }) => problems),
    notices: all.flatMap(({ notices }) => notices),
    claims: all.flatMap(({ claims }) => claims),
    ruleSets: all.flatMap(({ ruleSets }) => ruleSets),
  };
}
