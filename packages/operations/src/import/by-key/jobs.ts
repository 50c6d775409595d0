// For each set of copies: its app and its template, be they new or there already.
import { dirname, posix, resolve } from 'node:path';
import {
  matrixOf,
  openConfigDir,
  placeApp,
  readRecord,
  recordedFiles,
  relativePath,
  rulesAtHand,
  settingsOfPaths,
  type App,
  type FileSettings,
  type Workspace,
} from '@overmodel/core';
import {
  baseOfEntry,
  everyCombination,
  globMatcher,
  hasRule,
  haveSameRules,
  joinPath,
  type RuleSet,
  walk,
} from '@overmodel/model';
import { error, failure, success, type Problem, type Result } from '@overmodel/text';
import { appOfTarget, faultOfPath, targetPathProblem } from '../start';
import {
  appNames,
  configDirOf,
  stemOf,
  targetDirOf,
  withOneSpelling,
  withRuleParts,
  withRuleTags,
  type Spelled,
} from './apps';
import { findSets, withoutLinks, type FoundCopy, type FoundSet } from './patterns';
import type { Earlier } from './sheet';

export interface Job {
  /** Of its app. With `--as`, what the file is called. */
  readonly name: string;
  /** From the current folder. */
  readonly configDir: string;
  /** For an app that is new: from the project's folder. */
  readonly targetDir?: string;
  /** Of the template, below `files/`. */
  readonly path: string;
  readonly settings: FileSettings;
  /** Those that the template does not serve yet. */
  readonly copies: readonly FoundCopy[];
  readonly earlier: Earlier | undefined;
  /** With `--as`, the app of the one target. */
  readonly app?: App;
}

export const homeOf = ({ project }: Workspace): string => dirname(project.projectFile ?? 'overmodel.yaml');

export const knownRulesOf = ({ project, catalog }: Workspace): RuleSet =>
  [...rulesAtHand(project, catalog.layers)].flatMap(([name, values]) => [...values].map((value) => ({ name, value })));

export function setsOf(
  workspace: Workspace,
  patterns: readonly string[],
  exclude: readonly string[],
): Result<{ sets: Spelled[]; links: string[] }, Problem[]> {
  const { files, project } = workspace;
  const fromHere = (path: string): string =>
    relativePath(project.cwd, resolve(project.cwd, path.replaceAll('\\', '/')));
  const own = new Set(
    [
      ...project.apps.map(({ configDir }) => configDir),
      ...project.settingsFiles,
      joinPath(homeOf(workspace), configDirOf('.')),
    ].map(fromHere),
  );
  const isInModel = (file: string): boolean =>
    project.modelDirs.some((entry) => entry.path === file && baseOfEntry(entry) === file);
  const excluded = exclude
    .flatMap((glob) => (/[\\/]/.test(glob) ? fromHere(glob) : [glob, `**/${glob}`]))
    .map(globMatcher);
  const skips = (file: string): boolean => own.has(file) || isInModel(file) || excluded.some((fits) => fits(file));
  const found = patterns.map((pattern) => findSets(files, fromHere(pattern), skips));
  const problems = found.flatMap((one) => (one.ok ? [] : one.error));
  const { sets, links } = withoutLinks(project.cwd, [
    ...new Map(found.flatMap((one) => (one.ok ? one.value : [])).map((set) => [set.pattern, set])).values(),
  ]);
  problems.push(...matchedTwice(sets));
  if (problems.length) return failure(problems);
  const spelled = withOneSpelling(sets, knownRulesOf(workspace));
  return spelled.ok ? success({ sets: spelled.value, links }) : failure([spelled.error]);
}

function matchedTwice(sets: readonly FoundSet[]): Problem[] {
  const seen = new Map<string, string>();
  return sets.flatMap(({ pattern, copies }) =>
    copies.flatMap(({ file }) => {
      const other = seen.get(file);
      seen.set(file, pattern);
      const hint = 'Give patterns that match each file once.';
      return other ? error('not-importable', `This file matches both ${other} and ${pattern}`, { file, hint }) : [];
    }),
  );
}

/** A copy is new unless the template serves its rules. Rules that someone only added to the matrix have neither a layer nor a record. */
function laterJob({ project, catalog }: Workspace, job: Omit<Job, 'copies'>, { copies }: Spelled): Job {
  const app = project.apps.find(({ declared }) => declared?.name === job.name);
  function isRecorded({ file, rules }: FoundCopy): boolean {
    const placed = app && placeApp(app, rules);
    return !placed?.ok || recordedFiles(readRecord(placed.value)).has(posix.relative(placed.value.targetDir, file));
  }
  const isServed = (copy: FoundCopy): boolean =>
    job.earlier?.ruleSets.some((own) => haveSameRules(own, copy.rules)) === true &&
    (catalog.layers.some(({ rules }) => haveSameRules(rules, copy.rules)) || isRecorded(copy));
  const fresh = copies.filter((copy) => !isServed(copy));
  const ruleSets = job.earlier?.ruleSets.filter((own) => !fresh.some(({ rules }) => haveSameRules(own, rules))) ?? [];
  return { ...job, copies: fresh, earlier: job.earlier && { ...job.earlier, ruleSets } };
}

/** The templates of the apps with a matrix, by the pattern of their targets. */
function earlierImports(workspace: Workspace): Map<string, Omit<Job, 'copies'>> {
  const { project, files, catalog } = workspace;
  const jobs = project.apps.flatMap((app) => {
    const { declared, configDir } = app;
    const matrix = matrixOf(project, app, catalog.layers);
    if (!declared?.matrix || !matrix.ok || app.hosts) return [];
    return openConfigDir(files, app).templates.map((template) => {
      const { path, settings } = template;
      const job = { name: declared.name, configDir, path, settings, earlier: { template, ruleSets: matrix.value } };
      return [withRuleParts(posix.join(declared.base, declared.pattern, path)), job] as const;
    });
  });
  return new Map(jobs);
}

function newJob(workspace: Workspace, set: Spelled, name: string): Result<Job> {
  const { cwd } = workspace.project;
  const [home, { pattern, copies, spelling }] = [homeOf(workspace), set];
  const fromHome = (path: string): string => relativePath(resolve(cwd, home), resolve(cwd, path));
  const own = targetDirOf(set);
  const targetDir = own === '.' ? '.' : fromHome(own);
  const path = posix.relative(targetDir, fromHome(pattern));
  const fault = faultOfPath(copies[0].file, fromHome(copies[0].file));
  const hint =
    "A copy stays where it is, so it has to lie in the project's folder. To make one target from it, give --as.";
  if (fault) return failure(error('not-importable', `The path of this copy ${fault}`, { file: copies[0].file, hint }));
  const configDir = joinPath(home, configDirOf(name));
  return success({
    name,
    configDir,
    targetDir,
    path: withRuleTags(path, spelling),
    settings: {},
    copies,
    earlier: undefined,
  });
}

/** Empty folders do not count, since an import that was killed and taken back leaves them. */
function isInUse({ project, files }: Workspace, dir: string): boolean {
  if (!project.inputs.exists(dir)) return false;
  const problems: Problem[] = [];
  return walk(files, dir, () => false, problems).length > 0 || problems.length > 0;
}

/** The copies stay where they are, so each set is an app with a matrix. */
export function jobsInPlace(workspace: Workspace, sets: readonly Spelled[]): Result<Job>[] {
  const { project } = workspace;
  const earlier = earlierImports(workspace);
  const fresh = sets.filter(({ pattern }) => !earlier.has(pattern));
  const taken = new Set(project.apps.map(({ declared }) => (declared?.name ?? SOLE_APP).toLowerCase()));
  const names = appNames(
    fresh,
    (name) => taken.has(name.toLowerCase()) || isInUse(workspace, joinPath(homeOf(workspace), configDirOf(name))),
  );
  const nameOf = new Map(fresh.map((set, index) => [set, names[index] ?? '']));
  return sets.map((set) => {
    const job = earlier.get(set.pattern);
    return job ? success(laterJob(workspace, job, set)) : newJob(workspace, set, nameOf.get(set) ?? '');
  });
}

/** What the one config dir of a project is called, once that has `apps`. */
export const SOLE_APP = 'main';

/** All copies make one target, and the rules of a run choose among them. */
export function jobAs(workspace: Workspace, [set, other]: readonly Spelled[], target: string): Result<Job> {
  if (!set || other)
    return failure(
      error('usage', '--as takes the copies of one file', {
        hint: `These are of several: ${set?.pattern}, ${other?.pattern}.`,
      }),
    );
  const found = appOfTarget(workspace.project, target, set.copies[0].rules);
  if (!found.ok) return found;
  const { app, path } = found.value;
  const badPath = targetPathProblem(path);
  if (badPath) return failure(badPath);
  const settings = settingsOfPaths(workspace.files, app.configDir, [path]).get(path) ?? {};
  const job = { name: stemOf(path), configDir: app.configDir, path, settings, app };
  const template = openConfigDir(workspace.files, app).templates.find((one) => one.path === path);
  if (!template) return success({ ...job, copies: set.copies, earlier: undefined });
  const known = knownRulesOf(workspace);
  const choices = set.copies[0].rules.map(
    ({ name }) => [name, known.flatMap((rule) => (rule.name === name ? rule.value : []))] as const,
  );
  const copies = set.copies.filter(({ rules }) => !rules.every((rule) => hasRule(known, rule)));
  return success({ ...job, copies, earlier: { template, ruleSets: everyCombination(new Map(choices)) } });
}
