import { isValue, mayHoldTags, type Found } from '@overmodel/render';
import type { Merged, Variable } from '../merge/variable';
import { checkValue } from './check-value';
import { collectionOf, withChildren, withOverrides } from './collections';
import { asList, memberAt } from './members';
import { ownValue } from './own-value';
import { failedAt, type Resolution } from './resolution';
import { isStandIn, standInFor } from './stand-ins';

/** A variable's value, with its members, held to its metadata. */
export function compute(resolution: Resolution, variable: Variable): Found {
  const { name, members, parent } = variable;
  const metadata = resolution.merged.metadata.get(name);
  const secret = resolution.isSecret(variable);
  const base = baseOf(resolution, variable, secret);
  let found =
    base && members?.size ? withOverrides(resolution, variable, base) : (base ?? collectionOf(resolution, variable));
  if (!found) {
    if (resolution.standIns !== 'secrets' || !secret || variable.removed) return resolution.absent('unset', name);
    found = standInFor(name, metadata, name);
  }
  if (!isValue(found)) return found;
  if (variable.appendedAsText && found.kind === 'list') {
    return failedAt(
      variable,
      'wrong-value',
      `${parent?.name} is appended to, which cannot be done with a reference to a list`,
      'Write the items out.',
    );
  }
  if (found.kind === 'scalar' && usesStandIn(resolution, variable)) found = { ...found, standIn: true };
  if (found.kind === 'scalar' && found.secret && metadata?.secret === false) found = { ...found, secret: false };
  if (metadata) found = checkValue(resolution, variable, metadata, found);
  return isValue(found) && members?.size ? withChildren(resolution, variable, found) : found;
}

function usesStandIn({ standIns, references, resolved }: Resolution, variable: Variable): boolean {
  return standIns !== undefined && [...(references.get(variable) ?? [])].some((used) => isStandIn(resolved.get(used)));
}

/** Its value is a list or group only once it is resolved, so its members are not in the tree. */
function isComputed({ metadata }: Merged, { name, winner }: Variable): boolean {
  const own = metadata.get(name);
  if (winner?.node.kind === 'list') return own?.env !== undefined;
  return (
    own?.type === 'list' ||
    (winner?.node.kind === 'scalar' && mayHoldTags(winner.node.text) && /^[{<].*[}>]$/.test(winner.node.text))
  );
}

/** Whether it is computed, or lies in a variable that is. */
export function hasComputed(merged: Merged, variable: Variable | undefined): boolean {
  return (
    variable !== undefined &&
    (isComputed(merged, variable) || (!variable.winner && hasComputed(merged, variable.parent)))
  );
}

/** What a variable has apart from its members in the tree: its own value, or its part of a computed one above it. */
function baseOf(resolution: Resolution, variable: Variable, secret: boolean): Found | undefined {
  const { name, parent, winner } = variable;
  const metadata = resolution.merged.metadata.get(name);
  const found = ownValue(resolution, variable, metadata, secret);
  if (found)
    return found.kind === 'scalar' && (metadata?.type === 'list' || winner?.node.kind === 'list')
      ? asList(found)
      : found;
  if (winner || variable.removed || !parent || !hasComputed(resolution.merged, parent)) return undefined;
  const whole = baseOf(resolution, parent, resolution.isSecret(parent));
  return whole && memberAt(whole, name.slice(parent.name.length + 1));
}
