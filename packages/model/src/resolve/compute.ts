import { isValue, mayHoldTags, type Found } from '@overmodel/render';
import { replyParser, type Merged, type Variable } from '../merge/variable';
import { checkValue } from './check-value';
import { collectionOf, withChildren, withOverrides } from './collections';
import { asList, asNull, asSecret, memberAt } from './members';
import { ownValue } from './own-value';
import { environmentOverride, failedAt, type Resolution } from './resolution';
import { refersToStandIn, standInFor } from './stand-ins';

/** A variable's value, with its members, held to its metadata. */
export function compute(resolution: Resolution, variable: Variable): Found {
  const { name, members, parent } = variable;
  const metadata = resolution.merged.metadata.get(name);
  const secret = resolution.isSecret(variable);
  if (appendsToReply(resolution, variable, secret))
    return failedAt(
      variable,
      'wrong-value',
      `${name} is appended to, which cannot be done with a list from a file or a command`,
      'Write the whole list out, without `merge`.',
    );
  const base = baseOf(resolution, variable, secret);
  let found =
    base && members?.size ? withOverrides(resolution, variable, base) : (base ?? collectionOf(resolution, variable));
  if (!found && variable.isNull) return asNullItem(resolution, variable);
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
  if (found.kind === 'scalar' && refersToStandIn(resolution, variable)) found = { ...found, standIn: true };
  const isAsWritten =
    variable.winner?.node.kind === 'scalar' && found.kind === 'scalar' && found.text === variable.winner.node.text;
  if (found.kind === 'scalar' && !found.secret && !isAsWritten && resolution.isSecretValue(name, found.text))
    found = { ...found, secret: true };
  if (found.kind === 'scalar' && found.secret && metadata?.secret === false) found = { ...found, secret: false };
  if (metadata) found = checkValue(resolution, variable, metadata, found);
  return isValue(found) && (members?.size || variable.isItem) ? withChildren(resolution, variable, found) : found;
}

function appendsToReply(resolution: Resolution, variable: Variable, secret: boolean): boolean {
  const { merged } = resolution;
  const mode = merged.metadata.get(variable.name)?.merge;
  if ((mode !== 'append' && mode !== 'unique') || !variable.winner || isOverriddenByReply(resolution, variable))
    return false;
  let group = variable.parent;
  while (group && !group.winner) group = group.parent;
  return Boolean(group && replyParser(merged, group) && partOfComputed(resolution, variable, secret)?.kind === 'list');
}

function asNullItem({ absent }: Resolution, { name, isItem, underValueKey }: Variable): Found {
  const read = (): Found => asNull(absent('unset', name));
  return isItem && underValueKey ? { kind: 'group', name, members: [{ key: 'value', read }] } : read();
}

/** Its value is a list or group only once it is resolved, so its members are not in the tree. */
function isComputed(merged: Merged, variable: Variable): boolean {
  const { name, winner } = variable;
  const own = merged.metadata.get(name);
  if (own && replyParser(merged, variable)) return true;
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
  const fetched = isOverriddenByReply(resolution, variable) ? partOfComputed(resolution, variable, secret) : undefined;
  if (fetched) return fetched;
  const found = ownValue(resolution, variable, metadata, secret);
  if (found)
    return found.kind === 'scalar' && (metadata?.type === 'list' || winner?.node.kind === 'list')
      ? asList(found)
      : found;
  return winner || variable.removed || !hasComputed(resolution.merged, parent)
    ? undefined
    : partOfComputed(resolution, variable, secret);
}

function partOfComputed(resolution: Resolution, { name, parent }: Variable, secret: boolean): Found | undefined {
  const whole = parent && baseOf(resolution, parent, resolution.isSecret(parent));
  const part = parent && whole && memberAt(whole, name.slice(parent.name.length + 1));
  return part && secret ? asSecret(part, name) : part;
}

/** A reply that fills a group beats what weaker layers set in that group. */
function isOverriddenByReply({ merged, sources }: Resolution, variable: Variable): boolean {
  const { winner, wonAt } = variable;
  if (!winner || !merged.metadata.size) return false;
  let group = variable.parent;
  while (group && !group.winner) group = group.parent;
  const isStronger = group && group.wonAt > wonAt && group.winner?.layer !== winner.layer && replyParser(merged, group);
  return Boolean(isStronger) && !environmentOverride(variable, merged.metadata.get(variable.name), sources);
}
