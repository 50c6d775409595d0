import {
  changedOutputs,
  editProject,
  leftOutAnywhere,
  optionalConfigDirs,
  UseIndex,
  type EditOptions,
  type EditReport,
  type Workspace,
} from '@overmodel/core';
import { isAtOrBelow, placeOfSetting, withBrackets, withIndexes } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import { error, isError, success, suggest, type Problem } from '@overmodel/text';
import { brokenByFollowing, isOwn, refusalToFollow, stopgapsIn, usesBeforeSharedRename } from './follow';
import { differenceInMetadata } from './merge-variables';
import { renameInConfigDirs, renameInLayers, unparsed } from './rename-files';
import { capturedUse, keysInExpressions, renamed, type Renaming } from './rename-uses';

export interface RenameOptions extends EditOptions {
  /** The new name may exist, if it has the same value under all rules. The old variable then goes. */
  readonly merge?: boolean;
  /** A shared model has the new name already. Only this project's own overrides and uses are renamed. */
  readonly follow?: boolean;
}

function refusal(workspace: Workspace, { from, to }: Renaming, merges: boolean): Problem | undefined {
  const { variables } = workspace.union();
  if (withIndexes(workspace.union(), from) !== from)
    return error('not-editable', `${withBrackets(from)} lies in one item of a list, and cannot be renamed`, {
      hint: 'Make the change by hand.',
    });
  const follow = variables.get(to)?.settings.some(({ layer }) => !isOwn(layer))
    ? 'If the shared model has renamed it, --follow does the same in this project.'
    : undefined;
  if (!variables.has(from))
    return error('undefined-variable', `${from} is not declared in any layer`, {
      variable: from,
      hint: follow ?? suggest(from, [...variables.keys()]),
    });
  if (!/^[\p{L}_][\p{L}\p{N}_-]*(?:\.[\p{L}\p{N}_-]+)*$/u.test(to) || /(?:^|\.)(?:value$|_metadata)/.test(to))
    return error('usage', `${to} cannot be the new name`, {
      hint: 'Use letters, digits, _ and -, with dots between the parts.',
    });
  const [taken] = variables.get(to)?.settings ?? [];
  const hint = [follow ?? [], 'If the two always have the same value, --merge makes them one.'].flat().join('\n');
  if (variables.has(to) && !merges)
    return error('not-editable', `${to} exists already`, { ...(taken && placeOfSetting(taken)), variable: to, hint });
  return isAtOrBelow(to, from) || (merges && isAtOrBelow(from, to))
    ? error('not-editable', `${from} cannot be moved into itself`, { hint: 'Rename it twice, by way of another name.' })
    : undefined;
}

function refusalUnder(
  { follow }: RenameOptions,
  workspace: Workspace,
  renaming: Renaming,
  merges: boolean,
): Problem | undefined {
  if (follow) return refusalToFollow(workspace, renaming, merges);
  return refusal(workspace, renaming, merges) ?? (merges ? differenceInMetadata(workspace, renaming) : undefined);
}

/** Renames a variable or a group everywhere in the project. Unless it follows a shared model, every output has to stay the same. */
export function renameVariable(options: RenameOptions, from: string, to: string): Promise<EditReport> {
  const renaming = { from: dottedName(from), to };
  return editProject(options, (editing) => {
    const { workspace, problems } = editing;
    workspace.catalog.run(workspace.catalog.layers);
    const merges = options.merge === true && workspace.union().variables.has(to);
    const refused = refusalUnder(options, workspace, renaming, merges);
    const configs = optionalConfigDirs(workspace);
    problems.push(
      ...(refused ? [refused] : []),
      ...configs.flatMap((config) => config.problems.filter(isError)),
      ...unparsed(configs, renaming),
      ...leftOutAnywhere(workspace),
    );
    if (problems.some(isError)) return;
    const layers = workspace.catalog.layers.filter((layer) => !options.follow || isOwn(layer));
    const today = new UseIndex(workspace, configs);
    if (options.follow) problems.push(...stopgapsIn(today, renaming, layers));
    const found = options.follow ? usesBeforeSharedRename(editing, today, renaming) : success(today);
    if (!found.ok) return void problems.push(found.error);
    const index = found.value;
    problems.push(...keysInExpressions(index, renaming));
    renameInLayers(editing, layers, index.inLayers, renaming, merges);
    renameInConfigDirs(editing, index.inConfigDirs, renaming);
    if (problems.some(isError)) return;
    const after = editing.reopen();
    if (options.follow) problems.push(...brokenByFollowing(editing, renaming));
    else problems.push(...changedOutputs(workspace, after, { newNameOf: (name) => renamed(name, renaming) }));
    if (!problems.some(isError))
      problems.push(...capturedUse(index, new UseIndex(after, optionalConfigDirs(after)), renaming));
  });
}
