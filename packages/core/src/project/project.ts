import { existsSync } from 'node:fs';
import { dirname, join, normalize, resolve } from 'node:path';
import { diskFiles, joinPath, type Environment, type RuleDeclaration } from '@overmodel/model';
import { parseBoolean } from '@overmodel/render';
import { DEFAULT_POLICY, error, suggest, type NonEmpty, type Policy, type Problem } from '@overmodel/text';
import { findUpward, relativePath, toSlashes } from '../machine/paths';
import type { App } from './app';
import { looksRemote, matrixProblems, REMOTE_HINT } from './declared-apps';
import { pathFrom, readSettings, type FilesFor, type Settings } from './extends';
import type { Options } from './options';
import { PROJECT_FILES } from './project-file';
import type { SecretSettings } from './secret-settings';

/** The options of a run, with `overmodel.yaml` filled in. Paths are as messages show them: from `cwd`, with slashes. */
export interface Project extends Policy {
  readonly cwd: string;
  readonly env: Environment;
  readonly projectFile: string | undefined;
  /** That file, and those that it extends. */
  readonly settingsFiles: readonly string[];
  readonly modelDirs: readonly string[];
  readonly apps: NonEmpty<App>;
  readonly allowCommands: boolean;
  readonly declared: readonly RuleDeclaration[];
  readonly secrets: SecretSettings;
  /** The rules as they were typed. */
  readonly given: readonly string[];
  readonly problems: readonly Problem[];
}

export const DEFAULT_CONFIG_DIR = '_overmodel';

/** The environment variable that stands for `--allow-commands`. */
export const ALLOW_COMMANDS = 'OVERMODEL_ALLOW_COMMANDS';

export const NO_MODEL = error('no-model', 'No model dir was given', {
  hint: 'Give --model-dir DIR, or list modelDirs in overmodel.yaml. `overmodel init` makes a starter project.',
});

const tidy = (path: string): string => toSlashes(normalize(path)).replace(/(?<=[^:/])\/$/, '');

function findProjectFile(cwd: string): string | undefined {
  const nameIn = (folder: string): string | undefined => PROJECT_FILES.find((name) => existsSync(join(folder, name)));
  const folder = findUpward(cwd, (one) => nameIn(one) !== undefined);
  const name = folder && nameIn(folder);
  return folder && name && joinPath(relativePath(cwd, folder), name);
}

/** Those of `apps` that the run covers. */
function declaredApps(
  cwd: string,
  base: string,
  { apps = [], rules = [] }: Settings,
  picked: readonly string[],
  problems: Problem[],
): App[] {
  const names = apps.map(({ name }) => name);
  for (const name of picked.filter((one) => !names.includes(one)))
    problems.push(
      error('usage', `There is no app called ${name}`, {
        hint: names.length
          ? suggest(name, names)
          : 'Apps are listed in overmodel.yaml, and --config-dir stands in for them.',
      }),
    );
  problems.push(...apps.flatMap((app) => matrixProblems(app, rules)));
  return apps
    .filter(({ name }) => !picked.length || picked.includes(name))
    .map(({ name, configDir = '', targetDir: pattern = '.', matrix, place }) => ({
      cwd,
      configDir: pathFrom(cwd, place.file ?? '', configDir),
      targetDir: joinPath(base, pattern),
      declared: { name, base, pattern, matrix, place },
    }));
}

/** `filesFor` reads project files from somewhere other than the disk. */
export function resolveProject(options: Options, filesFor?: FilesFor): Project {
  const cwd = resolve(options.cwd ?? '.');
  const problems: Problem[] = [];
  const projectFile = findProjectFile(cwd);
  const settings: Settings = projectFile
    ? readSettings(cwd, filesFor ?? (() => diskFiles(cwd)), projectFile, problems)
    : { files: [] };
  const { env = process.env, rules = [], modelDirs, configDirs = [] } = options;
  if (looksRemote(options.targetDir ?? ''))
    problems.push(error('usage', `The target dir ${options.targetDir} is on another machine`, { hint: REMOTE_HINT }));
  const targetDir = tidy(options.targetDir ?? (configDirs.length ? '.' : dirname(projectFile ?? '.')));
  const [
    first = { cwd, configDir: pathFrom(cwd, projectFile ?? '.', settings.configDir ?? DEFAULT_CONFIG_DIR), targetDir },
    ...more
  ] = [
    ...[...new Set(configDirs.map(tidy))].map((configDir): App => ({ cwd, configDir, targetDir })),
    ...declaredApps(cwd, targetDir, configDirs.length ? { files: [] } : settings, options.apps ?? [], problems),
  ];
  return {
    cwd,
    settingsFiles: settings.files,
    env,
    allowCommands: options.allowCommands ?? parseBoolean(env[ALLOW_COMMANDS] ?? '') ?? false,
    projectFile,
    modelDirs: [
      ...new Set(modelDirs?.length ? modelDirs.map(tidy).reverse() : settings.modelDirs?.toReversed()),
    ].reverse(),
    apps: [first, ...more],
    strict: options.strict ?? settings.strict ?? false,
    noticeLevels: settings.notices ?? {},
    declared: settings.rules ?? [],
    secrets: settings.secrets ?? {},
    given: Array.isArray(rules)
      ? rules
      : Object.entries(rules).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`)),
    problems,
  };
}

/** No folders, no rules and no environment. */
export function bareProject(): Project {
  return {
    cwd: '.',
    env: {},
    projectFile: undefined,
    settingsFiles: [],
    modelDirs: [],
    apps: [{ cwd: '.', configDir: DEFAULT_CONFIG_DIR, targetDir: '.' }],
    allowCommands: false,
    ...DEFAULT_POLICY,
    declared: [],
    secrets: {},
    given: [],
    problems: [],
  };
}
