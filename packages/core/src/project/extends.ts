import { dirname, resolve } from 'node:path';
import {
  absentSubmodule,
  baseOfEntry,
  type Files,
  isAbsentSubmodule,
  isFolder,
  joinPath,
  type ModelDir,
  type RuleDeclaration,
  SENSITIVE,
} from '@overmodel/model';
import { error, type Problem } from '@overmodel/text';
import { type Inputs } from '../inputs/inputs';
import { rootOfSource } from '../inputs/mounts';
import { findUpward, locationOrAsGiven, relativePath } from '../machine/paths';
import { type GitSources } from './git-sources';
import { liesInPackage } from './model-dirs';
import { readProjectFile, type ProjectFile } from './project-file';
import { settleSecrets, type SecretSettings } from './secret-settings';
import { type Located } from './source-settings';

/** Where a project file is read from: the disk, git's index or a commit. */
export type FilesFor = (file: string) => Files;

export interface Settings extends Omit<ProjectFile, 'secrets' | 'extends'> {
  /** A project file that it extends was not read. */
  readonly lacksBase?: boolean;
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

interface SettingsReader {
  readonly cwd: string;
  readonly inputs: Inputs;
  readonly filesFor: FilesFor;
  readonly sources: GitSources;
}

/** Where a path of a project file leads, from `cwd`. Nothing if its source is left out, or it is refused. */
function locate(
  { cwd, inputs, sources }: SettingsReader,
  file: string,
  { path, source }: Located,
  problems: Problem[],
): (Pick<ModelDir, 'path' | 'absence'> & { readonly isInSource: boolean }) | undefined {
  const opened = source && sources.open(source);
  if (opened && !opened.ok) return void problems.push(opened.error);
  if (opened && !opened.value) return undefined;
  const own = inputs.mounts.locate(file);
  const root = opened?.value?.root ?? (own && rootOfSource(own.name));
  const found = pathFrom(cwd, opened ? `${root}/file` : file, path);
  if (!root || `${found}/`.startsWith(`${root}/`))
    return { path: found, isInSource: root !== undefined, absence: opened?.value?.absence };
  const hint = 'To read another repository, name it with `git`.';
  return void problems.push(
    error('bad-setting', `${path} leads out of its git source`, { file, ...source?.place, hint }),
  );
}

function entriesOf(
  reader: SettingsReader,
  file: string,
  { modelDirs }: ProjectFile,
  problems: Problem[],
): ModelDir[] | undefined {
  return modelDirs?.flatMap(({ source, ...entry }): ModelDir | [] => {
    const { path, absence, isInSource } = locate(reader, file, { ...entry, source }, problems) ?? {};
    if (path === undefined) return [];
    const placed = { ...entry, path, home: dirname(file) };
    if (!isInSource) return placed;
    const secret = entry.secret ?? (SENSITIVE.test(baseOfEntry(placed)) || undefined);
    // A hook or a pipeline can do without secrets, as it does without their folder.
    if (absence && !secret) problems.push(absence);
    return { ...placed, secret, isShared: true, isReadOnly: true, ...(secret && absence && { absence }) };
  });
}

/** Why a project file that another extends cannot be read. */
function unreadBase({ inputs }: SettingsReader, file: string, parent: string, problem: Problem): Problem {
  if (inputs.mounts.locate(parent))
    return {
      ...problem,
      hint: `${file} extends it. Its \`path\` says where the project file lies in that repository.`,
    };
  const folder = findUpward(dirname(parent), (one) => isFolder(inputs.files, one));
  if (folder && isAbsentSubmodule(inputs.files, folder)) return absentSubmodule(folder);
  const advice = liesInPackage(parent)
    ? 'Install the packages first.'
    : 'If it lies in a submodule, run: git submodule update --init';
  return { ...problem, hint: `${file} extends it. ${advice}` };
}

/** A later declaration of a rule adds to an earlier one. */
function mergeRules(declared: readonly RuleDeclaration[]): RuleDeclaration[] {
  const rules = new Map<string, RuleDeclaration>();
  for (const rule of declared) {
    const earlier = rules.get(rule.name);
    const implies = earlier?.implies && rule.implies && { implies: new Map([...earlier.implies, ...rule.implies]) };
    rules.set(rule.name, { ...earlier, ...rule, ...implies });
  }
  return [...rules.values()];
}

/** A project file over those that it extends. `modelDirs` come back as paths from `cwd`. */
export function readSettings(
  reader: SettingsReader,
  file: string,
  problems: Problem[],
  chain: readonly string[] = [],
): Settings {
  const { cwd, inputs, filesFor } = reader;
  const { extends: extended, ...own } = readProjectFile(
    inputs.mounts.locate(file) ? inputs.files : filesFor(file),
    file,
    problems,
  );
  const files = [...chain, file];
  const named = extended && locate(reader, file, extended, problems);
  const modelDirs = entriesOf(reader, file, own, problems);
  // What a base that is not read would have declared is not known.
  const alone = (): Settings => ({
    ...own,
    modelDirs,
    files,
    lacksBase: extended !== undefined,
    secrets: settleSecrets(own.secrets ?? {}, extended ? [] : problems),
  });
  if (named?.absence) problems.push(named.absence);
  if (!named || named.absence) return alone();
  const parent = /\.(?:ya?ml|json)$/i.test(named.path) ? named.path : joinPath(named.path, 'overmodel.yaml');
  const locationOf = (path: string): string => locationOrAsGiven(resolve(cwd, path));
  if (files.map(locationOf).includes(locationOf(parent))) {
    problems.push(
      error('bad-setting', `Project files extend each other in a cycle: ${[...files, parent].join(' -> ')}`, { file }),
    );
    return alone();
  }
  const found: Problem[] = [];
  const base = readSettings(reader, parent, found, files);
  const isUnread = ({ code, file: at }: Problem): boolean => code === 'unreadable' && at === parent;
  problems.push(...found.map((one) => (isUnread(one) ? unreadBase(reader, file, parent, one) : one)));
  problems.push(...otherPrecedence(file, own, base));
  return {
    ...own,
    files: base.files,
    lacksBase: base.lacksBase,
    requires: own.requires ?? base.requires,
    modelDirs: [...(base.modelDirs ?? []).map((entry) => ({ ...entry, isShared: true })), ...(modelDirs ?? [])],
    precedence: own.precedence ?? base.precedence,
    envPrefix: own.envPrefix ?? base.envPrefix,
    rules: mergeRules([...(base.rules ?? []), ...(own.rules ?? [])]),
    secrets: settleSecrets(own.secrets ?? {}, problems, base),
    notices: { ...base.notices, ...own.notices },
  };
}
