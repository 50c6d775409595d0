import { diskFiles, joinPath, type Environment, type Files, type RuleDeclaration } from '@overmodel/model';
import { error, type Problem } from '@overmodel/render';
import { existsSync } from 'node:fs';
import { dirname, join, normalize, resolve } from 'node:path';
import { findUpward, relativePath, toSlashes } from '../paths';
import type { Options } from './options';
import { PROJECT_FILES, readProjectFile } from './project-file';

/** The options of a run, with `overmodel.yaml` filled in. Paths are as messages show them: from `cwd`, with slashes. */
export interface Project {
  readonly cwd: string;
  readonly env: Environment;
  readonly projectFile: string | undefined;
  readonly modelDirs: readonly string[];
  readonly configDirs: readonly string[];
  readonly targetDir: string;
  readonly strict: boolean;
  readonly declared: readonly RuleDeclaration[];
  /** The rules as they were typed. */
  readonly given: readonly string[];
  readonly problems: readonly Problem[];
}

export const DEFAULT_CONFIG_DIR = '_overmodel';

export const NO_MODEL = error('no-model', 'No model dir was given', {
  hint: 'Give --model-dir DIR, or list modelDirs in overmodel.yaml. `overmodel init` makes a starter project.',
});

const tidy = (path: string): string => toSlashes(normalize(path)).replace(/(?<=[^:/])\/$/, '');

/** `files` reads the project file from somewhere other than the disk. */
export function resolveProject(options: Options, files?: Files): Project {
  const cwd = resolve(options.cwd ?? '.');
  const problems: Problem[] = [];
  const nameIn = (folder: string): string | undefined => PROJECT_FILES.find((name) => existsSync(join(folder, name)));
  const found = findUpward(cwd, (folder) => nameIn(folder) !== undefined);
  const projectFile = found && joinPath(relativePath(cwd, found), nameIn(found)!);
  const settings = projectFile ? readProjectFile(files ?? diskFiles(cwd), projectFile, problems) : {};
  const home = projectFile ? dirname(projectFile) : '.';
  const fromHome = (path: string): string => relativePath(cwd, resolve(cwd, home, path.replaceAll('\\', '/')));
  const { rules = [], modelDirs, configDirs } = options;
  return {
    cwd,
    env: options.env ?? process.env,
    projectFile,
    modelDirs: [
      ...new Set(modelDirs?.length ? modelDirs.map(tidy).reverse() : settings.modelDirs?.map(fromHome).reverse()),
    ].reverse(),
    configDirs: configDirs?.length
      ? [...new Set(configDirs.map(tidy))]
      : [fromHome(settings.configDir ?? DEFAULT_CONFIG_DIR)],
    targetDir: tidy(options.targetDir ?? (configDirs?.length ? '.' : home)),
    strict: options.strict ?? settings.strict ?? false,
    declared: settings.rules ?? [],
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
    modelDirs: [],
    configDirs: [],
    targetDir: '.',
    strict: false,
    declared: [],
    given: [],
    problems: [],
  };
}
