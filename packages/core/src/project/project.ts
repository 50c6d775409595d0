import { diskFiles, joinPath, type Environment, type Files, type RuleDeclaration } from '@overmodel/model';
import { parseBoolean } from '@overmodel/render';
import { error, type NonEmpty, type Problem } from '@overmodel/text';
import { existsSync } from 'node:fs';
import { dirname, join, normalize, resolve } from 'node:path';
import { findUpward, relativePath, toSlashes } from '../paths/paths';
import { DEFAULT_POLICY, type Policy } from '../report/report';
import type { App } from './app';
import type { Options } from './options';
import { PROJECT_FILES, readProjectFile } from './project-file';
import type { SecretSettings } from './secret-settings';

/** The options of a run, with `overmodel.yaml` filled in. Paths are as messages show them: from `cwd`, with slashes. */
export interface Project extends Policy {
  readonly cwd: string;
  readonly env: Environment;
  readonly projectFile: string | undefined;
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

/** `files` reads the project file from somewhere other than the disk. */
export function resolveProject(options: Options, files?: Files): Project {
  const cwd = resolve(options.cwd ?? '.');
  const problems: Problem[] = [];
  const projectFile = findProjectFile(cwd);
  const settings = projectFile ? readProjectFile(files ?? diskFiles(cwd), projectFile, problems) : {};
  const home = projectFile ? dirname(projectFile) : '.';
  const fromHome = (path: string): string => relativePath(cwd, resolve(cwd, home, path.replaceAll('\\', '/')));
  const { env = process.env, rules = [], modelDirs, configDirs = [] } = options;
  const targetDir = tidy(options.targetDir ?? (configDirs.length ? '.' : home));
  const appOf = (configDir: string): App => ({ cwd, configDir, targetDir });
  const [first = fromHome(settings.configDir ?? DEFAULT_CONFIG_DIR), ...more] = new Set(configDirs.map(tidy));
  return {
    cwd,
    env,
    allowCommands: options.allowCommands ?? parseBoolean(env[ALLOW_COMMANDS] ?? '') ?? false,
    projectFile,
    modelDirs: [
      ...new Set(modelDirs?.length ? modelDirs.map(tidy).reverse() : settings.modelDirs?.map(fromHome).reverse()),
    ].reverse(),
    apps: [appOf(first), ...more.map(appOf)],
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

/** The app of a command that writes targets or reads the record. Those take one `--config-dir`. */
export function soleApp({ apps: [app] }: Project): App {
  return app;
}

/** No folders, no rules and no environment. */
export function bareProject(): Project {
  return {
    cwd: '.',
    env: {},
    projectFile: undefined,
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
