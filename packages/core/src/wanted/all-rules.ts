import { baseOfEntry, isFolder, isSensitiveEntry, joinPath, openCatalog, type ModelDir } from '@overmodel/model';
import type { ProblemCode } from '@overmodel/text';
import type { App } from '../project/app';
import type { Options } from '../project/options';
import { DEFAULT_CONFIG_DIR, resolveProject } from '../project/project';
import { openWorkspace, type Workspace } from '../project/workspace';
import { openConfigDir, type ConfigDir } from '../templates/config-dir';

/** For the commands that look at many sets of rules, and write nothing. */
export interface AllRulesOptions extends Options {
  readonly onProgress?: (done: number, total: number) => void;
}

const ABSENT: readonly ProblemCode[] = ['missing-model-dir', 'not-checked-out'];

/** With `fakeSecrets`, a sensitive model dir may be absent. */
export function openForAllRules(options: AllRulesOptions): { workspace: Workspace; skippedDirs: string[] } {
  const project = resolveProject(options);
  const { files } = project.inputs;
  const isAbsent = (entry: ModelDir): boolean =>
    openCatalog(files, [entry], []).problems.some(
      ({ code, file }) => file === baseOfEntry(entry) && ABSENT.includes(code),
    );
  const skipped = options.fakeSecrets
    ? project.modelDirs.filter((entry) => isSensitiveEntry(files, entry) && isAbsent(entry))
    : [];
  const modelDirs = project.modelDirs.filter((entry) => !skipped.includes(entry));
  const workspace = openWorkspace(options, { ...project, modelDirs });
  const modelFor: Workspace['modelFor'] = (rules, use) =>
    workspace.modelFor(rules, { ...use, lacksSecretDir: skipped.length > 0 });
  return {
    workspace: { ...workspace, modelFor, cachesRenders: true },
    skippedDirs: skipped.map(({ path }) => path),
  };
}

/** A repository may hold only a model, so the default config dir need not exist. */
export function optionalConfigDirs(workspace: Workspace): ConfigDir[] {
  const { options, project, files } = workspace;
  const isAbsentDefault = ({ configDir, declared }: App): boolean =>
    !declared &&
    !options.configDirs?.length &&
    configDir.endsWith(DEFAULT_CONFIG_DIR) &&
    !isFolder(files, joinPath(configDir, 'files'));
  return project.apps.filter((app) => !isAbsentDefault(app)).map((app) => openConfigDir(files, app));
}

export function configDirsOf({ files, project }: Workspace): ConfigDir[] {
  return project.apps.map((app) => openConfigDir(files, app));
}
