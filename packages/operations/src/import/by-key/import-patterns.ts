import {
  changedOutputs,
  editProject,
  refusalsToEncrypt,
  type Editing,
  type EditOptions,
  type EditReport,
  type Workspace,
} from '@overmodel/core';
import { finderOf, knownSecrets, looksRandom } from '@overmodel/model';
import { allOf, distinct, error, failure, isError, success, type Problem, type Result } from '@overmodel/text';
import { startModelDir } from '../start';
import { draftJob, openJob, secretsIn, writeTemplate, type DraftedJob } from './draft-job';
import { settleWithGit } from './in-git';
import { jobAs, jobsInPlace, knownRulesOf, setsOf, type Job } from './jobs';
import { knownIn } from './known';
import { defaultRecipientNotices } from './new-readers';
import { clashesWithApps, prove, type Proven } from './prove';
import type { TextCopy } from './read-copies';
import { writeSettings } from './settings';
import { Store } from './store';
import { NOTHING_IMPORTED, summaryOf, type ImportSummary } from './summary';
import { variablesFor, type Variable } from './variables';

export interface ImportOptions extends EditOptions {
  /** Makes this one target from the copies, in place of leaving each where it is. */
  readonly as?: string;
  /** Globs of files that are no copies. */
  readonly exclude?: readonly string[];
}

export interface ImportReport extends EditReport, ImportSummary {}

const UNCHANGED_HINT =
  'Nothing was written, since import changes no existing output. The new copy needs a tag here, which would spell the earlier value otherwise.\nSpell such a value plainly in the template or the copy: `null` for a blank, `true` for `yes`. Then apply, and import again.\nOr add the new rules to overmodel.yaml and edit the template by hand.';

interface Jobs extends Pick<ImportSummary, 'links'> {
  /** Those that have a new copy. */
  readonly jobs: readonly Job[];
}

function jobsOf(workspace: Workspace, patterns: readonly string[], options: ImportOptions): Result<Jobs, Problem[]> {
  if (
    options.as === undefined &&
    (options.configDirs?.length || options.targetDir !== undefined || options.apps?.length)
  ) {
    const hint = 'Leave out --config-dir, --target-dir and --app, or make one target with --as.';
    return failure([error('usage', 'Each pattern makes apps of its own', { hint })]);
  }
  const found = setsOf(workspace, patterns, options.exclude ?? []);
  if (!found.ok) return found;
  const { sets, links } = found.value;
  const jobs = allOf(options.as === undefined ? jobsInPlace(workspace, sets) : [jobAs(workspace, sets, options.as)]);
  return jobs.ok ? success({ jobs: jobs.value.filter(({ copies }) => copies.length), links }) : jobs;
}

/** Writes the templates, and gives their variables. */
function draftAll(editing: Editing, jobs: readonly Job[]): { drafted: DraftedJob[]; variables: Variable[] } {
  const { workspace, problems } = editing;
  const results = allOf(jobs.map((job) => openJob(editing, job)));
  if (!results.ok) problems.push(...results.error.flat());
  const opened = results.ok ? results.value : [];
  const secrets = [...knownSecrets(workspace.union()), ...opened.flatMap(secretsIn)];
  // A secret that reads like a name may well be a key too.
  const [findSecret, findRandom] = [finderOf(secrets), finderOf(secrets.filter(looksRandom))];
  const drafted = opened.map((one) => draftJob(editing, one, (text) => findSecret(text) >= 0));
  const variables = variablesFor(
    drafted.flatMap(({ wishes }) => wishes),
    knownIn(workspace),
  );
  const names = new Map(variables.flatMap(({ name, wishes }) => wishes.map(({ hole }) => [hole, name] as const)));
  for (const one of drafted) writeTemplate(editing, one, (hole) => names.get(hole) ?? '', findRandom);
  return { drafted, variables };
}

const copiesWithSecrets = (drafted: readonly DraftedJob[]): TextCopy[] =>
  drafted.flatMap(({ holes, copies }) => (holes.some(({ secret }) => secret) ? copies : []));

/** Holds the new project to both promises: each copy has its data, and no other output changes. */
function verified(before: Workspace, after: Workspace, drafted: readonly DraftedJob[]): Result<Proven[], Problem[]> {
  if (after.problems.some(isError)) return failure(after.problems.filter(isError));
  const proof = prove(after, drafted);
  if (!proof.ok) return proof;
  const spared = new Set(proof.value.map(({ copy }) => copy.file));
  const jobs = drafted.map(({ job }) => job);
  const problems = [
    ...clashesWithApps(before, after, jobs),
    ...changedOutputs(before, after, { spared }).map((one) => ({ ...one, hint: UNCHANGED_HINT })),
  ];
  return problems.length ? failure(problems) : proof;
}

function importJobs(given: Editing, { jobs, links }: Jobs): ImportSummary | undefined {
  const { workspace, draft, problems } = given;
  const hasFailed = (): boolean => problems.some(isError);
  const { drafted, variables } = draftAll(given, jobs);
  const projectFile = hasFailed() ? undefined : writeSettings(given, jobs);
  if (hasFailed()) return undefined;
  const reopen = (): Workspace => (projectFile ? given.reopenWith(projectFile) : given.reopen());
  // Who can read a layer may depend on the rules that were just declared.
  const editing = { ...given, workspace: reopen() };
  const remarks = drafted.flatMap((one) => one.remarks);
  const chosen = jobs.flatMap(({ app, copies }) => (app ? copies.map(({ rules }) => rules) : []));

  // The proof reads the secrets, and may have no key. So the layers are drafted in the clear first.
  const unstore = draft.checkpoint();
  const store = new Store(editing, remarks, false);
  store.write(variables, chosen);
  startModelDir(editing, reopen());
  if (hasFailed()) return undefined;
  const after = reopen();
  const proof = verified(workspace, after, drafted);
  const encrypts =
    workspace.project.secrets.recipients && variables.some(({ secret, values }) => secret && values.length);
  if (!proof.ok) problems.push(...proof.error);
  else if (encrypts) problems.push(...refusalsToEncrypt(after));
  if (!proof.ok || hasFailed()) return undefined;
  if (encrypts) {
    unstore();
    new Store(editing, remarks, true).write(variables, chosen);
    const sets = copiesWithSecrets(drafted).map(({ rules }) => rules);
    given.notices.push(...defaultRecipientNotices(after.project, sets, knownRulesOf(workspace)));
  }
  settleWithGit(given, proof.value, store.inTheClear, new Set(copiesWithSecrets(drafted).map(({ file }) => file)));
  return {
    ...summaryOf(jobs, variables, proof.value),
    plainSecrets: [...store.inTheClear.keys()],
    knownToOthers: variables.filter((one) => store.isKnownToOthers(one)).map(({ name }) => name),
    movedComments: remarks.length,
    links,
  };
}

/** Makes a template and its layers for each file that the patterns find copies of. The promise is their data, and not their bytes. */
export async function importPatterns(options: ImportOptions, patterns: readonly string[]): Promise<ImportReport> {
  let summary: ImportSummary | undefined;
  const report = await editProject({ ...options, startsModel: true }, (editing) => {
    const jobs = jobsOf(editing.workspace, patterns, options);
    if (!jobs.ok) editing.problems.push(...jobs.error);
    summary = jobs.ok && jobs.value.jobs.length ? importJobs(editing, jobs.value) : undefined;
    editing.problems.splice(0, Infinity, ...distinct(editing.problems));
  });
  return { ...report, ...((report.ok && summary) || NOTHING_IMPORTED) };
}
