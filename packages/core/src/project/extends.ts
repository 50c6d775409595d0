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
  /** The project file, and those that it extends. */
  readonly files: readonly string[];
}

export const pathFrom = (cwd: string, file: string, path: string): string =>
  relativePath(cwd, resolve(cwd, dirname(file), path.replaceAll('\\', '/')));

/** The base's layers would give other values here than they do there. */
function otherPrecedence(file: string, { precedence, precedenceLine: line }: ProjectFile, base: Settings): Problem[] {
  const theirs = base.precedence ?? (base.modelDirs?.length ? 'depth' : precedence);
  if (!precedence || precedence === theirs) return [];
  const message = `This project has precedence: ${precedence}, and the one that it extends has ${theirs}`;
  return [error('bad-setting', message, { file, line, hint: 'Take this line out, or change it in that project.' })];
}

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
  const modelDirs = own.modelDirs?.map((entry) => ({
    ...entry,
    path: pathFrom(cwd, file, entry.path),
    home: dirname(file),
  }));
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
  problems.push(...otherPrecedence(file, own, base));
  const rules = new Map<string, RuleDeclaration>();
  for (const rule of [...(base.rules ?? []), ...(own.rules ?? [])]) {
    const earlier = rules.get(rule.name);
    const implies = earlier?.implies && rule.implies && { implies: new Map([...earlier.implies, ...rule.implies]) };
    rules.set(rule.name, { ...earlier, ...rule, ...implies });
  }
  return {
    ...own,
    files: base.files,
    requires: own.requires ?? base.requires,
    modelDirs: [...(base.modelDirs ?? []).map((entry) => ({ ...entry, isShared: true })), ...(modelDirs ?? [])],
    precedence: own.precedence ?? base.precedence,
    envPrefix: own.envPrefix ?? base.envPrefix,
    rules: [...rules.values()],
    secrets: settleSecrets(own.secrets ?? {}, problems, base),
    notices: { ...base.notices, ...own.notices },
  };
}
