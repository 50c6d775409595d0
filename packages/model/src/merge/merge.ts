import { notice } from '@overmodel/text';
import type { Findings } from '../settings/annotations';
import { OWN_VALUE } from '../settings/key-path';
import { givesValue, spellsGroup, type Annotation, type Flattened, type Setting } from '../settings/setting';
import { applySetting } from './apply-setting';
import { annotate, flattenFor, type ForEachMember, type Merging } from './merging';
import { declare, dropMembers, nameAt, newVariable, type OpenVariable } from './tree';
import { overrideTwins, shareMetadataWithTwins } from './twins';
import { replyParser, type Merged, type Variable } from './variable';

/** Merges documents, weakest first. */
export function merge(
  documents: readonly Flattened[],
  verbatimNames: ReadonlySet<string>,
  { problems, notices }: Findings,
): Merged {
  const merging: Merging = {
    root: newVariable('', true),
    variables: new Map(),
    beforeInnerValue: new Set(),
    metadata: new Map(),
    annotations: [],
    anchors: new Map(),
    verbatimNames,
    replacing: new Set(),
    listed: new Map(),
    forEachMember: [],
    wins: 0,
    problems,
    notices,
  };
  const { root, variables, metadata, annotations, anchors, beforeInnerValue, forEachMember } = merging;
  for (const document of documents) {
    const earlier = forEachMember.length;
    annotate(merging, root, document.annotations);
    clearReplacedGroups(merging, document.settings);
    for (const each of forEachMember.slice(earlier)) setInMembers(merging, each, false);
    for (const setting of document.settings) applySetting(merging, declare(merging, root, setting), setting);
    for (const setting of merging.beforeInnerValue.size ? document.settings : []) {
      const variable = variables.get(setting.name);
      if (variable) overrideTwins(merging, variable, setting);
    }
    // Members that came after an `each`, in its own layer or a later one, have it only where they say nothing.
    for (const each of forEachMember.toReversed()) setInMembers(merging, each, true);
  }
  if (beforeInnerValue.size) shareMetadataWithTwins(merging);
  return { root, variables, metadata, annotations, anchors, beforeInnerValue };
}

function clearReplacedGroups(merging: Merging, settings: readonly Setting[]): void {
  for (const name of merging.replacing) {
    const group = merging.variables.get(name);
    const fills = (setting: Setting): boolean =>
      !setting.layer.final &&
      (setting.name === name
        ? spellsGroup(setting)
        : setting.name.startsWith(`${name}.`) && setting.node.kind !== 'map');
    if (!group || !settings.some(fills) || group.winner?.node.kind === 'list') continue;
    dropMembers(merging, group);
    if (replyParser(merging, group)) group.winner = undefined;
  }
}

/** Applies an `each` to the members that have not had it. One that is a plain value has no place for it. */
function setInMembers(merging: Merging, { group, node, layer, reached }: ForEachMember, asDefaults: boolean): void {
  const owner = group ? merging.variables.get(group) : merging.root;
  const isReference = ({ winner }: Variable): boolean =>
    winner?.node.kind === 'scalar' && /^(?:\{\{|<<).*[}>]$/.test(winner.node.text);
  const isComputed = (variable: Variable): boolean =>
    isReference(variable) || replyParser(merging, variable) !== undefined;
  for (const computed of [owner ?? [], ...(owner?.members?.values() ?? [])].flat().filter(isComputed)) {
    if (reached.has(computed)) continue;
    reached.add(computed);
    const message = `\`each\` does not reach into ${computed.name}, which comes from a reference, a file or a command`;
    merging.notices.push(
      notice('ignored-metadata', message, {
        file: layer.file,
        line: node.line,
        variable: computed.name,
        hint: 'Set it there by name.',
      }),
    );
  }
  for (const member of [...(owner?.members?.values() ?? [])]) {
    const isPlainValue = member.winner?.path.at(-1) !== OWN_VALUE ? member.winner !== undefined : !member.members?.size;
    const isEmpty =
      !member.members?.size && (member.settings.at(-1)?.node.kind === 'null' || (owner && isComputed(owner)));
    if (reached.has(member) || member.removed || member.isNull || isPlainValue || isEmpty) continue;
    reached.add(member);
    const { settings, annotations } = flattenFor(merging, member, node, layer);
    const isOpen = (setting: Setting): boolean => !asDefaults || !isTaken(merging, member, setting);
    const isUnsaid = ({ name, key }: Annotation): boolean =>
      !asDefaults || !Object.hasOwn(merging.metadata.get(name) ?? {}, key);
    annotate(merging, member, annotations.filter(isUnsaid));
    for (const setting of settings.filter(isOpen))
      applySetting(merging, declare(merging, member, setting), { ...setting, byEach: true });
  }
}

/** Whether a layer gave a value or `null` to the setting's variable, or to one between it and the member. */
function isTaken(merging: Merging, member: OpenVariable, { path }: Setting): boolean {
  return path.some((_, index) => {
    const variable = merging.variables.get(nameAt(merging, member, path.slice(0, index + 1)));
    const isGroupAlready = index === path.length - 1 && variable?.members?.size;
    return isGroupAlready || variable?.settings.some((setting) => givesValue(setting) || setting.node.kind === 'null');
  });
}
