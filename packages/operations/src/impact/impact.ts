import {
  coverageOf,
  effectsBetween,
  NO_EFFECTS,
  openConfigDir,
  openForAllRules,
  openPast,
  openWorkspace,
  optionalConfigDirs,
  resolveProject,
  type AllRulesOptions,
  type App,
  type ConfigDir,
  type Effects,
  type Options,
  type Past,
  type Project,
  type Uncompared,
} from '@overmodel/core';
import { baseOfEntry } from '@overmodel/model';
import { conclude, error, isError, type Problem, type Report } from '@overmodel/text';

export interface ImpactReport extends Report, Effects {
  readonly since: string;
  readonly uncompared: readonly Uncompared[];
}

/**
 * The project as its file and its lock had it then. If there was no such file, today's stands in. It has errors only if
 * a git source of that time cannot be fetched.
 */
function projectAt(options: AllRulesOptions, project: Project, past: Past): Project {
  if (!project.projectFile) return project;
  const then: Options = { ...options, apps: [], sourceFolders: [], pins: 'former' };
  const earlier = resolveProject(then, (file) => past.filesAt([file]).files);
  const unfetched = earlier.problems.filter(({ code }) => code === 'fetch-failed');
  if (unfetched.length) return { ...earlier, problems: unfetched };
  return earlier.problems.some(isError) ? project : earlier;
}

/** The apps to compare today's with. A project that has just got `apps` had the same config dirs. */
function appsThen({ apps: picked = [] }: Options, { apps }: Project, configs: readonly ConfigDir[]): readonly App[] {
  if (apps[0].declared) return apps.filter(({ declared }) => !picked.length || picked.includes(declared?.name ?? ''));
  if (configs.some(({ app }) => app.declared)) return configs.map(({ app }) => app);
  return apps.slice(0, configs.length);
}

export function impact(options: AllRulesOptions, since: string): ImpactReport {
  const { workspace, skippedDirs } = openForAllRules(options);
  const { project } = workspace;
  const problems: Problem[] = [];
  const configs = workspace.problems.some(isError) ? [] : optionalConfigDirs(workspace);
  const current = coverageOf(workspace, configs, problems);
  problems.push(...configs.flatMap((config) => config.problems.filter(({ code }) => code === 'missing-config-dir')));
  const dirs = [...new Set([...project.modelDirs.map(baseOfEntry), ...configs.map(({ app }) => app.configDir)])];
  const stop = (): ImpactReport => ({
    ...conclude(problems),
    since,
    ...NO_EFFECTS,
    uncompared: [],
  });
  if (problems.some(isError)) return stop();

  const history = openPast(project.cwd, project.env, since);
  const earlier = projectAt(options, project, history);
  const unfetched = earlier.problems.filter(isError);
  problems.push(...unfetched.map((one) => ({ ...one, message: `At ${since}, ${one.message}`, line: undefined })));
  if (unfetched.length) return stop();
  const modelDirs = earlier.modelDirs.filter(({ path }) => !skippedDirs.includes(path));
  const past = history.filesAt([
    ...new Set([...dirs, ...modelDirs.map(baseOfEntry), ...earlier.apps.map(({ configDir }) => configDir)]),
  ]);
  const uncompared = past.uncompared.filter(({ path }) =>
    dirs.some((dir) => path === dir || path.startsWith(`${dir}/`)),
  );
  if (dirs.every((dir) => uncompared.some(({ path }) => path === dir))) {
    const hint = uncompared.map(({ path, reason }) => `${path}: ${reason}`).join('\n');
    problems.push(error('no-commit', `Nothing can be compared with ${since}`, { hint }));
    return stop();
  }
  const then = { ...openWorkspace(options, { ...earlier, modelDirs }, past.files), cachesRenders: true };
  const oldConfigs = appsThen(options, earlier, configs).map((app) => openConfigDir(then.files, app));
  const absent = skippedDirs.map((path) => ({ path, reason: 'it is not here' }));
  const { notices, ...effects } = effectsBetween(
    options,
    { workspace: then, ...coverageOf(then, oldConfigs, []) },
    { workspace, ...current },
    problems,
  );
  return {
    ...conclude(problems, project, { ...notices, shown: [...history.notices, ...notices.shown] }),
    since,
    ...effects,
    uncompared: [...uncompared, ...absent],
  };
}
