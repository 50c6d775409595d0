import { isValue, mayHoldTags, type Failed, type Found, type Scalar, type Value } from '@overmodel/render';
import { finalAround, finalProblem } from '../merge/finals';
import { replyParser, writtenText, type Merged, type Variable } from '../merge/variable';
import type { Metadata } from '../metadata/metadata';
import { placeOfSetting } from '../settings/setting';
import { checkValue } from './check-value';
import { collectionOf, holderOf, isVerbatimNull, withChildren, withOverrides } from './collections';
import { asList, asNull, asSecret, memberAt } from './members';
import { ownValue } from './own-value';
import { environmentOverride, failedAt, leavesLockedOut, type Resolution } from './resolution';
import { refersToStandIn, standInFor } from './stand-ins';

/** A variable's value, with its members, held to its metadata. */
export function compute(resolution: Resolution, variable: Variable): Found {
  const { name } = variable;
  const metadata = resolution.merged.metadata.get(name);
  const secret = resolution.isSecret(variable);
  if (appendsToReply(resolution, variable, secret))
    return failedAt(
      variable,
      'wrong-value',
      `${name} is appended to, which cannot be done with a list from a file or a command`,
      'Write the whole list out, without `merge`.',
    );
  const found = withMembers(resolution, variable, baseOf(resolution, variable, secret));
  if (found && !isValue(found)) return found;
  if (found) return finished(resolution, variable, metadata, found);
  if (variable.isNull || isVerbatimNull(resolution, variable)) return asNullItem(resolution, variable);
  const { standIns, fillsBlanks } = resolution;
  const mayStandIn =
    fillsBlanks || (standIns === 'secrets' && secret) || (leavesLockedOut(standIns) && resolution.hasLocked);
  if (!mayStandIn || variable.removed) return resolution.absent('unset', name);
  const standIn = standInFor(name, metadata, fillsBlanks ? '' : name);
  const mayComeLater = resolution.hasLocked || resolution.lacksSecretDir || metadata?.env !== undefined;
  const ifOptional = fillsBlanks || mayComeLater ? undefined : resolution.absent('unset', name);
  return finished(resolution, variable, metadata, { ...standIn, ifOptional });
}

/** What the members in the tree make: by themselves, or laid over `base`. */
function withMembers(resolution: Resolution, variable: Variable, base: Found | undefined): Found | undefined {
  if (!base) return collectionOf(resolution, variable);
  if (variable.members?.size) return withOverrides(resolution, variable, base);
  return base;
}

/** The value marked, checked, and with its children. */
function finished(resolution: Resolution, variable: Variable, metadata: Metadata | undefined, value: Value): Found {
  if (variable.appendedAsText && value.kind === 'list') {
    return failedAt(
      variable,
      'wrong-value',
      `${variable.parent?.name} is appended to, which cannot be done with a reference to a list`,
      'Write the items out.',
    );
  }
  let found: Found = value;
  if (found.kind === 'scalar') found = marked(resolution, variable, metadata, found);
  if (metadata) found = checkValue(resolution, variable, metadata, found);
  if (isValue(found) && (variable.members?.size || variable.isItem)) return withChildren(resolution, variable, found);
  return found;
}

/** Says of a scalar whether it stands in for another, and whether it is secret. */
function marked(resolution: Resolution, variable: Variable, metadata: Metadata | undefined, given: Scalar): Scalar {
  let value = judgedByText(resolution, variable, given);
  if (refersToStandIn(resolution, variable)) value = { ...value, standIn: true };
  if (value.secret && metadata?.secret === false) value = { ...value, secret: false };
  return value;
}

/** A text that no layer spells out, being fetched or built, may turn out to be a secret. */
function judgedByText({ isSecretValue }: Resolution, variable: Variable, value: Scalar): Scalar {
  if (value.secret || value.text === writtenText(variable)) return value;
  return isSecretValue(variable.name, value.text) ? { ...value, secret: true } : value;
}

function appendsToReply(resolution: Resolution, variable: Variable, secret: boolean): boolean {
  const { merged } = resolution;
  const mode = merged.metadata.get(variable.name)?.merge;
  if ((mode !== 'append' && mode !== 'unique') || !variable.winner || isOverriddenByReply(resolution, variable))
    return false;
  const group = holderOf(variable);
  return Boolean(group && replyParser(merged, group) && partOfComputed(resolution, variable, secret)?.kind === 'list');
}

function asNullItem({ absent }: Resolution, { name, isItem, underValueKey }: Variable): Found {
  const read = (): Found => asNull(absent('unset', name));
  if (isItem && underValueKey) return { kind: 'group', name, members: [{ key: 'value', read }] };
  return read();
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
  const fetched = isOverriddenByReply(resolution, variable) && partOfComputed(resolution, variable, secret);
  if (fetched) return refusedAsFinal(resolution.merged, variable) ?? fetched;
  const found = ownValue(resolution, variable, metadata, secret);
  if (found?.kind === 'scalar' && (metadata?.type === 'list' || winner?.node.kind === 'list'))
    return asList(judgedByText(resolution, variable, found));
  if (found) return found;
  if (winner || variable.removed || !hasComputed(resolution.merged, parent) || isUnsetInGroup(variable))
    return undefined;
  return partOfComputed(resolution, variable, secret);
}

/** A `null` takes a member out of a weaker layer's computed group. In that layer or below it, it only declares one. */
function isUnsetInGroup(variable: Variable): boolean {
  const [last, group] = [variable.settings.at(-1), holderOf(variable)];
  if (last?.node.kind !== 'null' || !group) return false;
  return variable.wonAt > group.wonAt && last.layer !== group.winner?.layer;
}

/** Which members a reply has is known only once it is fetched. */
function refusedAsFinal(merged: Merged, { name }: Variable): Failed | undefined {
  const final = finalAround(merged, name);
  if (!final) return undefined;
  const problem = finalProblem(final, name, 'set by the file or command of a group above it', placeOfSetting(final));
  return { kind: 'failed', problems: [problem] };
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
  const group = holderOf(variable);
  const isStronger = group && group.wonAt > wonAt && group.winner?.layer !== winner.layer && replyParser(merged, group);
  return Boolean(isStronger) && !environmentOverride(variable, merged.metadata.get(variable.name), sources);
}
