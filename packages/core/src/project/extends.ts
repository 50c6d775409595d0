import { dirname, resolve } from 'node:path';
import { joinPath, type Files, type RuleDeclaration } from '@overmodel/model';
import { error, type Problem } from '@overmodel/text';
import { realLocation, relativePath } from '../machine/paths';
import { readProjectFile, type ProjectFile } from './project-file';
import { settleSecrets, type SecretSettings } from './secret-settings';

/** Where a project file is read from: the disk, git's index or a commit. */
export type FilesFor = (file: string) => Files;

export interface Settings extends Omit<ProjectFile, 'secrets'> {
  readonly secrets?: SecretSettings;
  /** Those of the model dirs that come from a project which it extends. */
  readonly sharedDirs?: readonly string[];
  /** The project file, and those that it extends. */
  readonly files: readonly string[];
}

export const pathFrom = (cwd: string, file: string, path: string): string =>
  relativePath(cwd, resolve(cwd, dirname(file), path.replaceAll('\\', '/')));

/** A project file over those that it extends. `modelDirs` come back as paths from `cwd`. */
export function readSettings(
  cwd: string,
  filesFor: FilesFor,
  file: string,
  problems: Problem[],
  chain: readonly string[] = [],
): Settings {
  const own = readProjectFile(filesFor(file), file, problems);
  const files = [...chain, file];
  const modelDirs = own.modelDirs?.map((dir) => pathFrom(cwd, file, dir));
  const alone = (): Settings => ({ ...own, modelDirs, files, secrets: settleSecrets(own.secrets ?? {}, problems) });
  if (!own.extends) return alone();
  const named = pathFrom(cwd, file, own.extends);
  const parent = /\.(?:ya?ml|json)$/i.test(named) ? named : joinPath(named, 'overmodel.yaml');
  const locationOf = (path: string): string => realLocation(resolve(cwd, path));
  if (files.map(locationOf).includes(locationOf(parent))) {
    problems.push(
      error('bad-setting', `Project files extend each other in a cycle: ${[...files, parent].join(' -> ')}`, { file }),
    );
    return alone();
  }
  const found: Problem[] = [];
  const base = readSettings(cwd, filesFor, parent, found, files);
  const hint = `${file} extends it. If it lies in a submodule, run: git submodule update --init`;
  problems.push(...found.map((one) => (one.code === 'unreadable' && one.file === parent ? { ...one, hint } : one)));
  const rules = new Map<string, RuleDeclaration>();
  for (const rule of [...(base.rules ?? []), ...(own.rules ?? [])])
    rules.set(rule.name, { ...rules.get(rule.name), ...rule });
  return {
    ...own,
    files: base.files,
    requires: own.requires ?? base.requires,
    modelDirs: [...(base.modelDirs ?? []), ...(modelDirs ?? [])],
    sharedDirs: base.modelDirs,
    rules: [...rules.values()],
    secrets: settleSecrets(own.secrets ?? {}, problems, base),
    notices: { ...base.notices, ...own.notices },
  };
}
