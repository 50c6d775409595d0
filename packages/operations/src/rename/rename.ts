import { posix } from 'node:path';
import {
  changedOutputs,
  editProject,
  leftOutAnywhere,
  liesInList,
  nameInLayer,
  openLayerFile,
  optionalConfigDirs,
  outsideOfLayer,
  textsIn,
  UseIndex,
  type ConfigDir,
  type ConfigUse,
  type Editing,
  type EditOptions,
  type EditReport,
  type Workspace,
} from '@overmodel/core';
import { isAtOrBelow, placeOfSetting, withBrackets, withIndexes, type Files, type LayerUse } from '@overmodel/model';
import { dottedName, programOf } from '@overmodel/render';
import {
  error,
  groupsOf,
  isError,
  spliced,
  success,
  suggest,
  withSplices,
  type Flaw,
  type Problem,
  type Result,
} from '@overmodel/text';
import { differenceInMetadata, mergeInModelFile } from './merge-variables';
import { renameInModelFile } from './rename-keys';
import { capturedUse, keysInExpressions, renamed, type Renaming, splicesFor } from './rename-uses';

export interface RenameOptions extends EditOptions {
  /** The new name may exist, if it has the same value under all rules. The old variable then goes. */
  readonly merge?: boolean;
}

function refusal(workspace: Workspace, { from, to }: Renaming, merges: boolean): Problem | undefined {
  const { variables } = workspace.union();
  if (withIndexes(workspace.union(), from) !== from)
    return error('not-editable', `${withBrackets(from)} lies in one item of a list, and cannot be renamed`, {
      hint: 'Make the change by hand.',
    });
  if (!variables.has(from))
    return error('undefined-variable', `${from} is not declared in any layer`, {
      variable: from,
      hint: suggest(from, [...variables.keys()]),
    });
  if (!/^[\p{L}_][\p{L}\p{N}_-]*(?:\.[\p{L}\p{N}_-]+)*$/u.test(to) || /(?:^|\.)(?:value$|_metadata)/.test(to))
    return error('usage', `${to} cannot be the new name`, {
      hint: 'Use letters, digits, _ and -, with dots between the parts.',
    });
  const [taken] = variables.get(to)?.settings ?? [];
  const hint = 'If the two always have the same value, --merge makes them one.';
  if (variables.has(to) && !merges)
    return error('not-editable', `${to} exists already`, { ...(taken && placeOfSetting(taken)), variable: to, hint });
  return isAtOrBelow(to, from) || (merges && isAtOrBelow(from, to))
    ? error('not-editable', `${from} cannot be moved into itself`, { hint: 'Rename it twice, by way of another name.' })
    : undefined;
}

function renameInLayers(
  { workspace, draft, problems }: Editing,
  uses: readonly LayerUse[],
  renaming: Renaming,
  merges: boolean,
): void {
  const change = merges ? mergeInModelFile : renameInModelFile;
  const byFile = new Map(groupsOf(uses, ({ file }) => file).map((own) => [own[0].file, own]));
  for (const layers of groupsOf(workspace.catalog.layers, ({ file }) => file)) {
    const [layer] = layers;
    const { file } = layer;
    const references = splicesFor(byFile.get(file) ?? [], renaming, problems);
    const settings = layers.flatMap((layer) =>
      workspace.catalog.read(layer).documents.flatMap((document) => document.settings),
    );
    const hasName = settings.some(({ name }) => isAtOrBelow(name, renaming.from) || liesInList(renaming.from, name));
    const [from, to] = [nameInLayer(layer, renaming.from), merges ? renaming.to : nameInLayer(layer, renaming.to)];
    function edit(text: string): Result<string, Flaw> {
      const opened = openLayerFile(layer, text);
      if (!opened.ok) return opened;
      if (from !== undefined && to !== undefined) return change(file, text, { from, to }, references);
      return hasName ? outsideOfLayer(layer) : success(withSplices(text, references));
    }
    // A file that cannot be edited is no obstacle as long as it has nothing of the name.
    if (references.length || hasName) problems.push(...draft.edit(file, edit));
  }
}

const isLink = (files: Files, file: string): boolean =>
  files.list(posix.dirname(file)).some(({ name, link }) => link && name === posix.basename(file));

function renameInTexts({ draft, problems }: Editing, uses: readonly ConfigUse[], renaming: Renaming): void {
  for (const own of groupsOf(uses, ({ file }) => file)) {
    const splices = splicesFor(own, renaming, problems);
    if (splices.length) problems.push(...draft.edit(own[0].file, (text) => success(spliced(text, splices))));
  }
}

function renameInFileNames({ draft, problems }: Editing, uses: readonly ConfigUse[], renaming: Renaming): void {
  for (const own of groupsOf(uses, ({ file }) => file)) {
    const { file, template } = own[0];
    const splices = splicesFor(own, renaming, problems);
    if (!template || !splices.length) continue;
    const moved = file.slice(0, -template.path.length) + spliced(template.path, splices);
    if (draft.read(moved))
      problems.push(error('exists', 'This template would be renamed to one that exists', { file }));
    if (isLink(draft.disk, file))
      problems.push(
        error('not-editable', 'This template is a symlink, and would have to be renamed', {
          file,
          hint: 'Make the change by hand.',
        }),
      );
    draft.write(moved, draft.read(file), file);
    draft.write(file, undefined);
  }
}

/** A report lists the files in this order. */
function renameInConfigDirs(editing: Editing, uses: readonly ConfigUse[], renaming: Renaming): void {
  const ofKind = (...kinds: ConfigUse['kind'][]): ConfigUse[] => uses.filter(({ kind }) => kinds.includes(kind));
  renameInTexts(editing, ofKind('tag'), renaming);
  renameInFileNames(editing, ofKind('file-name'), renaming);
  renameInTexts(editing, ofKind('setting', 'glob'), renaming);
}

/** The logic of a template that cannot be parsed may hold the name. */
function unparsed(configs: readonly ConfigDir[], { from }: Renaming): Problem[] {
  const word = from.slice(from.lastIndexOf('.') + 1);
  const suspects = configs.flatMap(textsIn).filter(({ text, hasLogic }) => hasLogic && text.includes(word));
  return suspects.flatMap((template) => programOf(template).problems);
}

/** Renames a variable or a group everywhere in the project, if every output then stays the same. */
export function renameVariable(options: RenameOptions, from: string, to: string): Promise<EditReport> {
  const renaming = { from: dottedName(from), to };
  return editProject(options, (editing) => {
    const { workspace, problems } = editing;
    workspace.catalog.run(workspace.catalog.layers);
    const merges = options.merge === true && workspace.union().variables.has(to);
    const refused =
      refusal(workspace, renaming, merges) ?? (merges ? differenceInMetadata(workspace, renaming) : undefined);
    const configs = optionalConfigDirs(workspace);
    problems.push(
      ...(refused ? [refused] : []),
      ...configs.flatMap((config) => config.problems.filter(isError)),
      ...unparsed(configs, renaming),
      ...leftOutAnywhere(workspace),
    );
    if (problems.some(isError)) return;
    const index = new UseIndex(workspace, configs);
    problems.push(...keysInExpressions(index, renaming));
    renameInLayers(editing, index.inLayers, renaming, merges);
    renameInConfigDirs(editing, index.inConfigDirs, renaming);
    if (problems.some(isError)) return;
    const after = editing.reopen();
    problems.push(...changedOutputs(workspace, after, { newNameOf: (name) => renamed(name, renaming) }));
    if (!problems.some(isError))
      problems.push(...capturedUse(index, new UseIndex(after, optionalConfigDirs(after)), renaming));
  });
}
