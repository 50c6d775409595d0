import type { Findings } from '../settings/annotations';
import { spellsGroup, type Flattened, type Setting } from '../settings/setting';
import { applySetting } from './apply-setting';
import { setInMembers } from './each';
import { annotate, type Merging } from './merging';
import { declare, dropMembers, newVariable } from './tree';
import { overrideTwins, shareMetadataWithTwins } from './twins';
import { replyParser, type Merged } from './variable';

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
    if (beforeInnerValue.size) overrideAllTwins(merging, document.settings);
    // Members that came after an `each`, in its own layer or a later one, have it only where they say nothing.
    for (const each of forEachMember.toReversed()) setInMembers(merging, each, true);
  }
  if (beforeInnerValue.size) shareMetadataWithTwins(merging);
  return { root, variables, metadata, annotations, anchors, beforeInnerValue };
}

function overrideAllTwins(merging: Merging, settings: readonly Setting[]): void {
  for (const setting of settings) {
    const variable = merging.variables.get(setting.name);
    if (variable) overrideTwins(merging, variable, setting);
  }
}

function fillsGroup(setting: Setting, name: string): boolean {
  if (setting.layer.final) return false;
  if (setting.name === name) return spellsGroup(setting);
  return setting.name.startsWith(`${name}.`) && setting.node.kind !== 'map';
}

function clearReplacedGroups(merging: Merging, settings: readonly Setting[]): void {
  for (const name of merging.replacing) {
    const group = merging.variables.get(name);
    if (!group || group.winner?.node.kind === 'list' || !settings.some((setting) => fillsGroup(setting, name)))
      continue;
    dropMembers(merging, group);
    if (replyParser(merging, group)) group.winner = undefined;
  }
}
