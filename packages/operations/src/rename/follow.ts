// `rename --follow`. A shared model has renamed a variable, and this project's overrides and uses still have the old name.
// Those reach nothing now, so outputs are meant to change.
import {
  brokenByEdit,
  leafVariables,
  optionalConfigDirs,
  UseIndex,
  type Editing,
  type Workspace,
} from '@overmodel/core';
import { isAtOrBelow, placeOfSetting, type Layer } from '@overmodel/model';
import { error, failure, success, suggest, type Problem, type Result } from '@overmodel/text';
import { renameInLayers } from './rename-files';
import { renamed, type Renaming } from './rename-uses';

export const isOwn = ({ entry }: Layer): boolean => !entry?.isShared;

export function refusalToFollow(workspace: Workspace, { from, to }: Renaming, merges: boolean): Problem | undefined {
  if (merges) return error('usage', 'rename takes --follow or --merge', { hint: 'Leave one of them out.' });
  if (isAtOrBelow(to, from) || isAtOrBelow(from, to))
    return error('not-editable', `${from} cannot be moved into itself`, { hint: 'Make the change by hand.' });
  const settings = [...workspace.union().variables.values()].flatMap((variable) => variable.settings);
  const shared = settings.filter(({ layer }) => !isOwn(layer)).map(({ name }) => name);
  if (!shared.some((name) => isAtOrBelow(name, to)))
    return error('undefined-variable', `No shared model has ${to}`, {
      variable: to,
      hint: `Run overmodel update first. ${suggest(to, shared) ?? ''}`.trim(),
    });
  const isKept = shared.some((name) => isAtOrBelow(name, from));
  if (isKept && workspace.union().metadata.get(from)?.deprecated === undefined)
    return error('not-editable', `The shared model still has ${from}, and does not call it deprecated`, {
      hint: 'Your overrides would no longer reach it. Make the change by hand.',
    });
  const own = settings.filter(({ layer, node }) => isOwn(layer) && node.kind !== 'map');
  const moving = new Set(
    own.filter(({ name }) => isAtOrBelow(name, from)).map(({ name }) => renamed(name, { from, to })),
  );
  const taken = own.find(({ name }) => isAtOrBelow(name, to) && moving.has(name));
  if (!taken) return undefined;
  return error('not-editable', `This project sets both ${from} and ${to}`, {
    ...placeOfSetting(taken),
    hint: 'Unset the one that is not to stay.',
  });
}

/**
 * What a name in a block or in a check means depends on the names that exist. So the uses are looked for in the project as it
 * was, with the shared model's rename taken back in the draft for that long.
 */
export function usesBeforeSharedRename(editing: Editing, today: UseIndex, { from, to }: Renaming): Result<UseIndex> {
  const { workspace, draft } = editing;
  if (
    workspace
      .union()
      .variables.get(from)
      ?.settings.some(({ layer }) => !isOwn(layer))
  )
    return success(today);
  const [undo, problems]: [() => void, Problem[]] = [draft.checkpoint(), []];
  const shared = workspace.catalog.layers.filter((layer) => !isOwn(layer));
  renameInLayers({ ...editing, problems }, shared, today.inLayers, { from: to, to: from }, false);
  const former = editing.reopen();
  const index = new UseIndex(former, optionalConfigDirs(former));
  undo();
  if (!problems.length) return success(index);
  const message = `The uses of ${from} cannot be found, since the shared model cannot be read as it was`;
  return failure(error('not-editable', message, { detail: problems[0]?.message, hint: 'Make the change by hand.' }));
}

/** `db.host: '{{db.server}}'` would come to refer to itself. */
export function stopgapsIn(today: UseIndex, { from, to }: Renaming, own: readonly Layer[]): Problem[] {
  const files = new Set(own.map(({ file }) => file));
  const uses = today
    .usesOf(to)
    .filter((use) => use.kind === 'value' && isAtOrBelow(use.variable, from) && files.has(use.file));
  return uses.map((use) =>
    error('not-editable', `${from} refers to ${to}, and would refer to itself`, {
      file: use.file,
      line: use.locate().line,
      hint: 'Unset it first.',
    }),
  );
}

export function brokenByFollowing(editing: Editing, renaming: Renaming): Problem[] {
  const [before, after] = [editing.workspace.union(), editing.reopen().union()];
  const exposed = leafVariables(before).find((variable) => {
    const now = after.variables.get(renamed(variable.name, renaming));
    return now && before.isSecret(variable) && !after.isSecret(now);
  });
  if (!exposed)
    return brokenByEdit(
      editing,
      editing.workspace.catalog.layers.filter(({ file }) => editing.draft.changes.has(file)),
    );
  const hint = 'First give it the metadata `secret: true`. Nothing was changed.';
  return [error('not-editable', `${exposed.name} would no longer be secret`, { hint })];
}
