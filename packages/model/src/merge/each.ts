// The metadata `each`, which sets the same keys in every member of a group.
import { notice } from '@overmodel/text';
import { OWN_VALUE } from '../names/key-path';
import { givesValue, type Annotation, type Setting } from '../settings/setting';
import { applySetting } from './apply-setting';
import { annotate, flattenFor, type ForEachMember, type Merging } from './merging';
import { declare, nameAt, type OpenVariable } from './tree';
import { replyParser, type Variable } from './variable';

/** Applies an `each` to the members that have not had it. */
export function setInMembers(merging: Merging, each: ForEachMember, asDefaults: boolean): void {
  const owner = each.group ? merging.variables.get(each.group) : merging.root;
  if (!owner) return;
  const members = [...(owner.members?.values() ?? [])];
  remarkIfComputed(merging, each, owner);
  for (const member of members) remarkIfComputed(merging, each, member);
  for (const member of members) {
    if (each.reached.has(member) || !hasPlaceForKeys(merging, owner, member)) continue;
    each.reached.add(member);
    setInMember(merging, each, member, asDefaults);
  }
}

function isComputed(merging: Merging, variable: Variable): boolean {
  const node = variable.winner?.node;
  const isReference = node?.kind === 'scalar' && /^(?:\{\{|<<).*[}>]$/.test(node.text);
  return isReference || replyParser(merging, variable) !== undefined;
}

function remarkIfComputed(merging: Merging, { node, layer, reached }: ForEachMember, variable: Variable): void {
  if (reached.has(variable) || !isComputed(merging, variable)) return;
  reached.add(variable);
  const message = `\`each\` does not reach into ${variable.name}, which comes from a reference, a file or a command`;
  merging.notices.push(
    notice('ignored-metadata', message, {
      file: layer.file,
      line: node.line,
      variable: variable.name,
      hint: 'Set it there by name.',
    }),
  );
}

/** A plain value has none, and neither has a member that is gone. */
function hasPlaceForKeys(merging: Merging, owner: Variable, member: Variable): boolean {
  const { removed, isNull, winner, members, settings } = member;
  if (removed || isNull) return false;
  if (members?.size) return !winner || winner.path.at(-1) === OWN_VALUE;
  return !winner && settings.at(-1)?.node.kind !== 'null' && !isComputed(merging, owner);
}

function setInMember(
  merging: Merging,
  { node, layer }: ForEachMember,
  member: OpenVariable,
  asDefaults: boolean,
): void {
  const { settings, annotations } = flattenFor(merging, member, node, layer);
  const isOpen = (setting: Setting): boolean => !asDefaults || !isTaken(merging, member, setting);
  const isUnsaid = ({ name, key }: Annotation): boolean =>
    !asDefaults || key === 'checks' || !Object.hasOwn(merging.metadata.get(name) ?? {}, key);
  annotate(merging, member, annotations.filter(isUnsaid));
  for (const setting of settings.filter(isOpen))
    applySetting(merging, declare(merging, member, setting), { ...setting, byEach: true });
}

/** Whether a layer gave a value or `null` to the setting's variable, or to one between it and the member. */
function isTaken(merging: Merging, member: OpenVariable, { path }: Setting): boolean {
  return path.some((_, index) => {
    const variable = merging.variables.get(nameAt(merging, member, path.slice(0, index + 1)));
    const isGroupAlready = index === path.length - 1 && variable?.members?.size;
    return isGroupAlready || variable?.settings.some((setting) => givesValue(setting) || setting.node.kind === 'null');
  });
}
