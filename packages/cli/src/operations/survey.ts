import { describeRules, diskFiles, isFolder, isSensitiveDir, joinPath, type Model } from '@overmodel/model';
import { type Problem } from '@overmodel/render';
import { configDirsOf } from '../plan/wanted';
import type { Options } from '../project/options';
import { DEFAULT_CONFIG_DIR, resolveProject } from '../project/project';
import { openWorkspace, type Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';

export interface SurveyOptions extends Options {
  /** Stands in for secrets that have no value here. */
  readonly fakeSecrets?: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}

/** With `fakeSecrets`, a sensitive model dir may be absent. */
export function openSurvey(options: SurveyOptions): { workspace: Workspace; skippedDirs: string[] } {
  const project = resolveProject(options);
  const files = diskFiles(project.cwd);
  const skippedDirs = options.fakeSecrets
    ? project.modelDirs.filter((dir) => isSensitiveDir(files, dir) && !isFolder(files, dir))
    : [];
  const modelDirs = project.modelDirs.filter((dir) => !skippedDirs.includes(dir));
  return { workspace: openWorkspace(options, { ...project, modelDirs }, files), skippedDirs };
}

/** A repository may hold only a model, so the default config dir need not exist. */
export function optionalConfigDirs(workspace: Workspace): ConfigDir[] {
  const { options, project, files } = workspace;
  const [dir = ''] = project.configDirs;
  const absent =
    !options.configDirs?.length && dir.endsWith(DEFAULT_CONFIG_DIR) && !isFolder(files, joinPath(dir, 'files'));
  return absent ? [] : configDirsOf(workspace);
}

/** The problem as it reads under any rules. */
export function withoutRules(problem: Problem, model: Model): Problem {
  return model.rules.length
    ? { ...problem, message: problem.message.replace(` for ${describeRules(model.rules)}`, '') }
    : problem;
}
