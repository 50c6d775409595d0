// Lists, groups and blanks in the layers of another tool, where it merges them otherwise.
import { getOrAdd, notice, type Notice } from '@overmodel/text';
import { SPRING_RULE, type Layer } from '../layers/layer';
import { givesRule } from '../layers/rule-set';
import { isIndex, nameOf } from '../names/key-path';
import { DECLARED, placeOfSetting, spellsGroup, type Setting } from '../settings/setting';
import type { Merging } from './merging';
import { isListInTree, itemsOfList } from './named-items';
import { dropMembers, type OpenVariable } from './tree';

/** A project that says `precedence: entries` or `lists: replace` has asked for Spring's values. */
export const takesBlankAsText = ({ isSpring, entry }: Layer): boolean =>
  isSpring === true && (entry?.rank !== undefined || entry?.lists !== undefined);

function clear(merging: Merging, variable: OpenVariable | undefined, drops?: (key: string) => boolean): void {
  if (!variable) return;
  dropMembers(merging, variable, drops);
  variable.winner = undefined;
}

/** The lists that a document starts with a key such as `hosts[0]`, each with the settings of its items by their indexes. */
export function indexedListsIn(settings: readonly Setting[]): Map<string, Map<string, Setting>> {
  const lists = new Map<string, Map<string, Setting>>();
  const groups = new Set(settings.filter(spellsGroup).map(({ name }) => name));
  for (const setting of settings) {
    const { path } = setting;
    const depth = path.findIndex((key, at) => at > 0 && typeof key === 'string' && isIndex(key));
    const list = depth < 0 ? undefined : nameOf(path.slice(0, depth));
    if (list !== undefined && !groups.has(list))
      getOrAdd(lists, list, () => new Map()).set(String(path[depth]), setting);
  }
  return new Map([...lists].filter(([, items]) => items.has('0')));
}

const longerList = (name: string, setting: Setting): Notice =>
  notice('longer-list', `${name} keeps items of a weaker layer, where Spring would start a new list`, {
    ...placeOfSetting(setting),
    variable: name,
    hint: "For Spring's list, give this file's entry of modelDirs `lists: replace`.",
  });

function remarkOnLongerLists({ variables, notices }: Merging, settings: readonly Setting[]): void {
  const lengthOf = (name: string): number => {
    const list = variables.get(name);
    return list && isListInTree(list) ? itemsOfList(list).length : 0;
  };
  for (const [name, items] of indexedListsIn(settings))
    if (lengthOf(name) > items.size) notices.push(longerList(name, items.get('0') as Setting));
  for (const setting of settings) {
    const { name, node } = setting;
    if (node.kind === 'scalar' && lengthOf(name) && !variables.get(name)?.winner)
      notices.push(longerList(name, setting));
  }
}

/** Does what `lists` and `groups` of a document's entry ask, before its settings count. */
export function makeWayAsEntrySays(merging: Merging, settings: readonly Setting[]): void {
  const { variables } = merging;
  const { entry, rules = [], group = [] } = settings[0]?.layer ?? {};
  if (entry?.lists) for (const name of indexedListsIn(settings).keys()) clear(merging, variables.get(name), isIndex);
  else if (givesRule(rules, SPRING_RULE)) remarkOnLongerLists(merging, settings);
  if (!entry?.groups) return;
  const own = settings.filter(({ node, path }) => node !== DECLARED && path.length > group.length);
  for (const name of new Set(own.map(({ path }) => nameOf(path.slice(0, group.length + 1)))))
    clear(merging, variables.get(name));
}

export const unsetBlankNotice = (setting: Setting): Notice =>
  notice('spring-key', `This takes the value of ${setting.name} away, where Spring would make it the empty text`, {
    ...placeOfSetting(setting),
    hint: "For Spring's value, write `precedence: entries` in overmodel.yaml.",
  });

/** The setting of the empty text that a blank stands for. */
export function asEmptyText(setting: Setting): Setting {
  const { node } = setting;
  if (node.kind !== 'blank' && node.kind !== 'null') return setting;
  return { ...setting, node: { ...node, kind: 'scalar', text: '', quoted: true } };
}
