// `rename --follow`. A shared model has renamed a variable, and this project's overrides and uses still have the old name.
// Those reach nothing now, so outputs are meant to change.
import { brokenByEdit, leafVariables, type Editing, type Workspace } from '@overmodel/core';
import { isAtOrBelow, placeOfSetting, type Layer } from '@overmodel/model';
import { error, suggest, type Problem } from '@overmodel/text';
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
