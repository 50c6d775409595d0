import { error, type Problem } from '@overmodel/text';
import { hasAccess, withExecuteBits, type Access } from '../machine/access';
import type { OnDisk } from '../observe/on-disk';
import type { Wanted } from '../wanted/wanted';
import { accessOf } from './access';
import type { Step } from './step';

/** A folder to make, or a mode or an owner to set on what is there: a folder, or a file that is otherwise the user's. */
export interface Adjustment {
  readonly location: string;
  readonly shown: string;
  readonly isFolder: boolean;
  readonly access: Access | undefined;
  /** None if it does not exist. */
  readonly before: Required<Access> | undefined;
}

function asFolder(access: Access | undefined): Access | undefined {
  return access?.mode === undefined ? access : { ...access, mode: withExecuteBits(access.mode) };
}

export function adjustmentsFor(
  { folders }: Wanted,
  steps: readonly Step[],
  disk: OnDisk,
  problems: Problem[],
): Adjustment[] {
  const adjustments: Adjustment[] = [];
  for (const { path, shown, file, settings } of folders) {
    const found = disk.folders.get(path);
    if (found?.ok === false) problems.push(error(found.error.code, `The folder ${shown} ${found.error.fault}`));
    if (!found?.ok) continue;
    const { location, access: before } = found.value;
    const access = asFolder(accessOf({ file, settings }, disk, problems));
    if (before && hasAccess({ access: before }, access)) continue;
    adjustments.push({ location, shown, isFolder: true, access, before });
  }
  for (const { action, location, shown, access, existing } of steps)
    if (action === 'keep' && existing && !hasAccess(existing, access))
      adjustments.push({ location, shown, isFolder: false, access, before: existing.access });
  return adjustments;
}
