import { dirname, normalize, resolve } from 'node:path';
import {
  baseOfEntry,
  type Environment,
  isPassive,
  joinPath,
  type ModelDir,
  type RuleDeclaration,
} from '@overmodel/model';
import { parseBoolean } from '@overmodel/render';
import { DEFAULT_POLICY, error, isError, type NonEmpty, type Policy, type Problem, suggest } from '@overmodel/text';
import { Inputs } from '../inputs/inputs';
import { findUpward, isInside, locationOrAsGiven, relativePath, toSlashes } from '../machine/paths';
import { checkAddress, LOCAL_HINT, looksRemote, spelledAddress, splitAddress, type Address } from './address';
import { baseOf, type App } from './app';
import { namesHost } from './declared-apps';
import { pathFrom, readSettings, type FilesFor, type Settings } from './extends';
import { GitSources, type GitSource } from './git-sources';
import { matrixProblems } from './matrix';
import { modelDirsOf } from './model-dirs';
import { givenRules, type Options } from './options';
import { PROJECT_FILES } from './project-file';
import { implicationProblems, withImpliedNames } from './rule-settings';
import type { SecretSettings } from './secret-settings';
import { hostsOf } from './visits';

/** The options of a run, with `overmodel.yaml` filled in. Paths are as messages show them: from `cwd`, with slashes. */
export interface Project extends Policy {
  readonly cwd: string;
  /** For the programs that a run starts. A variable is read through `inputs`. */
  readonly env: Environment;
  readonly inputs: Inputs;
  readonly projectFile: string | undefined;
  /** That file, those that it extends, and the lock. */
  readonly settingsFiles: readonly string[];
  readonly sources?: readonly GitSource[];
  readonly modelDirs: readonly ModelDir[];
  readonly envPrefix?: string;
  readonly apps: NonEmpty<App>;
  /** No flag narrows the apps of the project file, or stands in for them. */
  readonly coversAllApps?: boolean;
  /** The apps whose own target dir names a host take part. */
  readonly remote?: boolean;
  readonly allowCommands: boolean;
  readonly identityFiles: readonly string[];
  readonly declared: readonly RuleDeclaration[];
  readonly secrets: SecretSettings;
  /** The rules as they were typed. */
  readonly given: readonly string[];
  /** As they were typed, for advice that has to reach the same files. */
  readonly dirFlags?: readonly string[];
  readonly problems: readonly Problem[];
}

export const DEFAULT_CONFIG_DIR = '_overmodel';

/** The environment variable that stands for `--allow-commands`. */
export const ALLOW_COMMANDS = 'OVERMODEL_ALLOW_COMMANDS';

export const NO_MODEL = error('no-model', 'No model dir was given', {
  hint: 'Give --model-dir DIR, or list modelDirs in overmodel.yaml. `overmodel init` makes a starter project.',
});

const NO_APPS_HINT = 'Apps are listed in overmodel.yaml, and --config-dir stands in for them.';

const tidy = (path: string): string => toSlashes(normalize(path)).replace(/(?<=[^:/])\/$/, '');

/** `folder` is from `cwd`. */
export function projectFileIn(folder: string, inputs: Inputs): string | undefined {
  return PROJECT_FILES.map((name) => joinPath(folder, name)).find((file) => inputs.exists(file));
}

/** That of the working folder or of one above it. With none of those, and no model given, that of the target dir. */
function findProjectFile(cwd: string, { targetDir, modelDirs, layers }: Options, inputs: Inputs): string | undefined {
  const fileIn = (folder: string): string | undefined => projectFileIn(relativePath(cwd, folder), inputs);
  const folder = findUpward(cwd, (one) => fileIn(one) !== undefined);
  if (folder) return fileIn(folder);
  return targetDir === undefined || modelDirs?.length || layers?.length ? undefined : fileIn(resolve(cwd, targetDir));
}

/** Those of `apps` that the run covers. */
function declaredApps(
  cwd: string,
  base: string,
  { apps = [], rules = [], lacksBase }: Settings,
  picked: readonly string[],
  problems: Problem[],
): App[] {
  const names = apps.map(({ name }) => name);
  for (const name of picked.filter((one) => !names.includes(one))) {
    const hint = names.length ? suggest(name, names) : NO_APPS_HINT;
    problems.push(error('usage', `There is no app called ${name}`, { hint }));
  }
  if (!lacksBase) problems.push(...apps.flatMap((app) => matrixProblems(app.matrix, app.place, rules)));
  return apps
    .filter(({ name }) => !picked.length || picked.includes(name))
    .map(({ name, configDir = '', targetDir: pattern = '.', matrix, place, sudo }) => ({
      cwd,
      configDir: pathFrom(cwd, place.file ?? '', configDir),
      targetDir: namesHost(pattern) ? pattern : joinPath(base, pattern),
      declared: { name, base, pattern, matrix, place, sudo, needsRemote: namesHost(pattern) },
    }));
}

/** That of a `--target-dir` on another machine. */
function typedAddress({ targetDir = '' }: Options, problems: Problem[]): Address | undefined {
  const address = looksRemote(targetDir) ? checkAddress(splitAddress(targetDir)) : undefined;
  if (address?.ok === false) problems.push(error('usage', `The target dir ${address.error}`, { hint: LOCAL_HINT }));
  return address?.ok ? address.value : undefined;
}

/** Those of the flags, or else those of the project file, or else the default one. */
function appsOf(cwd: string, options: Options, settings: Settings, problems: Problem[]): NonEmpty<App> {
  const { configDirs = [], apps: picked = [] } = options;
  const [projectFile = '.'] = settings.files;
  const address = typedAddress(options, problems);
  const targetDir = address
    ? spelledAddress(address)
    : tidy(options.targetDir ?? (configDirs.length ? '.' : dirname(projectFile)));
  const apps = [
    ...[...new Set(configDirs.map(tidy))].map((configDir): App => ({ cwd, configDir, targetDir })),
    ...declaredApps(cwd, targetDir, configDirs.length ? { files: [] } : settings, picked, problems),
  ];
  const configDir = pathFrom(cwd, projectFile, settings.configDir ?? DEFAULT_CONFIG_DIR);
  const [first = { cwd, configDir, targetDir }, ...others] = apps;
  if (options.remote && options.targetDir !== undefined && apps.some(({ declared }) => declared?.needsRemote)) {
    const hint = "Leave one of the two out. To see a host's files without writing them, use overmodel render.";
    problems.push(
      error('usage', '--target-dir does not move an app that names its host, and --remote would reach that', { hint }),
    );
  }
  const hosts = hostsOf(cwd, tidy(dirname(projectFile)), options);
  const marked = (app: App): App => ({
    ...app,
    ...(settings.requires && { hasRequires: true }),
    ...((address || app.declared?.needsRemote) && { hosts }),
    ...(address && !app.declared && { address }),
  });
  return [marked(first), ...others.map(marked)];
}

/** Each flag that names a folder, followed by its value. */
export const dirFlagsOf = ({ modelDirs = [], configDirs = [], targetDir, sourceFolders = [] }: Options): string[] => [
  ...sourceFolders.flatMap((pair) => ['--source', pair.join('=')]),
  ...modelDirs.flatMap((dir) => ['--model-dir', dir]),
  ...configDirs.flatMap((dir) => ['--config-dir', dir]),
  ...(targetDir === undefined ? [] : ['--target-dir', targetDir]),
];

const allowsCommands = ({ allowCommands }: Options, inputs: Inputs): boolean =>
  !isPassive() && (allowCommands ?? parseBoolean(inputs.variable(ALLOW_COMMANDS)?.trim() ?? '') ?? false);

/** `filesFor` reads project files from somewhere other than the disk, and `known` is one that is only there. */
export function resolveProject(options: Options, filesFor?: FilesFor, known?: string): Project {
  const { env = process.env, identityFiles = [] } = options;
  const cwd = resolve(options.cwd ?? '.');
  const inputs = new Inputs(cwd, env, options.files);
  const problems: Problem[] = [];
  const projectFile = known ?? findProjectFile(cwd, options, inputs);
  const filesOf: FilesFor = filesFor ?? (() => inputs.files);
  const sources = new GitSources(cwd, options, inputs, projectFile ?? '', filesOf);
  const reader = { cwd, inputs, sources, filesFor: filesOf };
  const settings: Settings = projectFile ? readSettings(reader, projectFile, problems) : { files: [] };
  if (!problems.some(isError)) problems.push(...sources.unknownNames());
  const { notices = {}, secrets = {} } = settings;
  const rules = withImpliedNames(settings.rules);
  if (!settings.lacksBase) problems.push(...implicationProblems(rules));
  return {
    cwd,
    env,
    inputs,
    projectFile,
    settingsFiles: settings.files.concat(sources.lockFiles),
    sources: sources.used,
    modelDirs: modelDirsOf(cwd, options.modelDirs?.map(tidy), settings),
    envPrefix: settings.envPrefix,
    apps: appsOf(cwd, options, { ...settings, rules }, problems),
    coversAllApps: !options.apps?.length && !options.configDirs?.length,
    remote: options.remote,
    allowCommands: allowsCommands(options, inputs),
    identityFiles,
    strict: options.strict ?? settings.strict ?? false,
    noticeLevels: settings.requires ? { 'ignored-metadata': 'error', ...notices } : notices,
    declared: rules,
    secrets,
    given: givenRules(options.rules),
    dirFlags: dirFlagsOf(options),
    problems,
  };
}

/** The folder that reports start from, whose journal covers an edit. If that is on a host, the project's own. */
export function baseApp({ apps: [{ hosts, address: _address, ...app }] }: Project): App {
  return { ...app, targetDir: hosts && looksRemote(baseOf(app)) ? hosts.home : baseOf(app) };
}

/** Whether a path lies in one of these folders, or in a model dir or a config dir, once symlinks are followed. */
export function liesInProject({ cwd, modelDirs, apps }: Project, path: string, folders: readonly string[]): boolean {
  const realOf = (one: string): string => locationOrAsGiven(resolve(cwd, one));
  const dirs = [...folders, ...modelDirs.map(baseOfEntry), ...apps.map(({ configDir }) => configDir)];
  const location = realOf(path);
  return dirs.some((dir) => isInside(realOf(dir), location));
}

/** The apps whose target dirs a run looks at. */
export const reachedApps = ({ apps, remote }: Project): App[] =>
  apps.filter(({ declared }) => remote || !declared?.needsRemote);

/** The field of a report that names the others. */
export function leftOutApps(project: Project): { readonly leftOut?: readonly string[] } {
  const reached = reachedApps(project);
  const leftOut = project.apps.flatMap((app) => (reached.includes(app) ? [] : (app.declared?.name ?? [])));
  return leftOut.length ? { leftOut } : {};
}

/** No folders, no rules and no environment. */
export function bareProject(): Project {
  return {
    cwd: '.',
    env: {},
    inputs: new Inputs('.', {}),
    identityFiles: [],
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
