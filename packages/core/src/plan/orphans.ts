import { join } from 'node:path';
import { extentOf, getOrAdd, isItemKey, once, type Node } from '@overmodel/text';
import type { Existing } from '../machine/access';
import { pathKey } from '../machine/paths';
import type { LocatedOwned } from '../observe/locate';
import type { OnDisk } from '../observe/on-disk';
import { isOwnEntry, withPrefix } from '../project/app';
import { isEdited, judgeDrift } from '../record/drift';
import { hashOf } from '../record/hash';
import { isPart, namesItem, type Owned } from '../record/owned';
import { originOf, type Known } from '../record/record';
import type { Target } from '../wanted/target';
import type { Planning } from './planning';
import type { Step } from './step';

/** Whether this output wrote it, or an app that the project no longer has. */
function answersFor({ output, disk, prune }: Planning, known: Known, existing: Existing | undefined): boolean {
  const origin = originOf(known);
  const former = origin && disk.formerApps.get(origin.configDir);
  if (former) return former.isRemoved || (prune && !existing);
  return isOwnEntry(output, disk.configDir, origin);
}

/** For something recorded that no template makes. */
export function orphanStep(planning: Planning, owned: Owned, known: Known): Step | undefined {
  if (planning.isMade(owned)) return undefined;
  const { output, record, disk, prune, isAccepted } = planning;
  const { path } = owned;
  const found = disk.files.get(owned);
  if (!found || (!found.ok && found.error.code !== 'blocked-path')) return undefined;
  // A folder in its place means that the file is gone.
  const located: LocatedOwned = found.ok ? found.value : { location: join(disk.root, path), existing: undefined };
  const { location, existing } = located;
  const verdict = existing ? judgeDrift(record, owned, hashOf(existing.bytes), disk.baselines.get(owned)) : 'ours';
  const shown = withPrefix(output.app, known.local?.shown ?? path);
  const step = {
    ...located,
    path,
    shown,
    owned,
    target: undefined,
    made: madeDepth(known),
    reverted: verdict === 'earlier',
  };
  const edited = isEdited(verdict);
  if (!answersFor(planning, known, existing)) return { ...step, action: 'other', edited };
  if (!existing || isMadeOtherwise(planning, location, owned) || overlapsMadeKey(planning, owned, located))
    return { ...step, action: 'forget', edited: false };
  return { ...step, action: prune && (!edited || isAccepted(path)) ? 'remove' : 'orphan', edited };
}

/**
 * Under another spelling or through a symlink, it may be the very file that a template makes now. A part is left
 * over even if other parts of its file are made.
 */
function isMadeOtherwise({ byLocation, isTaken }: Planning, location: string, owned: Owned): boolean {
  const maker = byLocation.get(pathKey(location));
  if (maker && !(isPart(maker.owned) && isPart(owned))) return true;
  return isTaken(location, owned);
}

/** The least of what the record says, and of the depth from which a key is about to be made. */
export function madeDepth(known: Known | undefined, now?: number): number | undefined {
  const depths = [now, known?.local?.made, ...(known?.committed ?? []).map(({ made }) => made)].filter(
    (one) => typeof one === 'number',
  );
  return depths.length ? Math.min(...depths) : undefined;
}

/** After a change of `mergeBy`, a list or an item is owned under other keys. Pruning the old ones would take it away. */
function overlapsMadeKey({ madeKeys }: Planning, owned: Owned, { value }: LocatedOwned): boolean {
  if (!value) return false;
  const [start, end] = [value.node.start, extentOf(value.node)];
  const overlaps = (node: Node): boolean => node.start < end && start < extentOf(node);
  const isOtherWay = (other: Owned): boolean =>
    (namesItem(owned) || namesItem(other)) && !liesInItem(owned, other) && !liesInItem(other, owned);
  return madeKeys(owned.path).some(([other, nodes]) => nodes.some(overlaps) && isOtherWay(other));
}

/** An item that is owned for itself has its members beside it. */
function liesInItem(inner: Owned, item: Owned): boolean {
  if (inner.kind !== 'key' || item.kind !== 'key' || !isItemKey(item.keys.at(-1) ?? '')) return false;
  return item.keys.every((key, depth) => inner.keys[depth] === key);
}

export function madeKeysIn(targets: readonly Target[], { files }: OnDisk): Planning['madeKeys'] {
  const byPath = new Map<string, (readonly [Owned, Node[]])[]>();
  const hasItems = once(
    () =>
      new Set(
        files
          .keys()
          .filter(namesItem)
          .map(({ path }) => path),
      ),
  );
  function keysOf(path: string): (readonly [Owned, Node[]])[] {
    return targets.flatMap(({ owned }) => {
      const found = owned.path === path ? files.get(owned) : undefined;
      if (!found?.ok) return [];
      const { value, naming = [] } = found.value;
      return [[owned, value ? [value.node, ...naming] : [...naming]] as const];
    });
  }
  return (path) => (hasItems().has(path) ? getOrAdd(byPath, path, () => keysOf(path)) : []);
}
