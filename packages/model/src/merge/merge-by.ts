import { error, fieldOf, notice, type ListNode, type MapNode, type Node } from '@overmodel/text';
import { IGNORED_HINT } from '../metadata/metadata';
import { spelledSelector } from '../settings/selector';
import { placeOfSetting, type Setting } from '../settings/setting';
import { SEALED } from '../sops/sops-layer';
import type { Merging } from './merging';
import { itemsOfList, writtenField } from './named-items';
import type { OpenVariable } from './tree';
import type { Variable } from './variable';

// The metadata `mergeBy`, by which a later layer's items go into those with the same key.

/** Finds the earlier item that one of a layer goes into. `rest` is that one without its keys, which set nothing. */
export type ItemFinder = (node: Node) => { readonly item: OpenVariable; readonly rest: MapNode } | undefined;

function identityOf(keys: readonly string[], textOf: (key: string) => string | undefined): string | undefined {
  const texts = keys.map(textOf);
  return texts.includes(undefined) ? undefined : spelledSelector(keys.map((key, index) => [key, texts[index] ?? '']));
}

function ignore({ notices, annotations }: Merging, { name }: Variable, why: string): undefined {
  const annotation = annotations.findLast((one) => one.name === name && one.key === 'mergeBy');
  const extras = { ...(annotation && placeOfSetting(annotation)), variable: name, hint: IGNORED_HINT };
  notices.push(notice('ignored-metadata', `The metadata key mergeBy of ${name} is ignored, since ${why}`, extras));
}

/** The messages have no key's text, which may be a secret. */
function checkKeys(
  { problems }: Merging,
  { name }: Variable,
  { layer }: Setting,
  list: ListNode,
  keys: readonly string[],
): void {
  const lines = new Map<string, number>();
  for (const item of list.items) {
    const identity = identityOf(keys, (key) => fieldOf(item, key)?.text);
    const earlier = identity === undefined ? undefined : lines.get(identity);
    const refuse = (message: string, hint: string): number =>
      problems.push(error('bad-metadata', message, { file: layer.file, line: item.line, variable: name, hint }));
    if (identity === undefined)
      refuse(`This item of ${name} lacks its ${keys.join(' or its ')}`, '`mergeBy` tells the items apart by that.');
    else if (earlier === undefined) lines.set(identity, item.line);
    else
      refuse(
        `This item of ${name} has the same ${keys.join(' and ')} as the one at line ${earlier}`,
        'Make them one item, or give `mergeBy` another key.',
      );
  }
}

/** Nothing if the list is not merged by key. Call it before the earlier items are dropped or added to. */
export function finderFor(
  merging: Merging,
  variable: OpenVariable,
  setting: Setting,
  list: ListNode,
): ItemFinder | undefined {
  const keys = merging.metadata.get(variable.name)?.mergeBy;
  if (!keys || setting.layer.byCaller) return undefined;
  if (variable.winner && variable.winner.node.kind !== 'list')
    return ignore(merging, variable, 'the weaker value is text, a reference, a file or a command');
  const earlier = new Map(
    itemsOfList(variable).map((item) => [identityOf(keys, (key) => writtenField(item, key)), item]),
  );
  earlier.delete(undefined);
  const isNamed = (item: Node): boolean => keys.some((key) => fieldOf(item, key));
  if (!earlier.size && list.items.length && !list.items.some(isNamed))
    return ignore(merging, variable, `no item has ${keys.join(' or ')}`);
  checkKeys(merging, variable, setting, list, keys);
  const identities = [
    ...earlier.keys(),
    ...list.items.map((item) => identityOf(keys, (key) => fieldOf(item, key)?.text)),
  ];
  if (earlier.size && identities.some((identity) => identity?.includes(SEALED)))
    merging.problems.push(
      error('sops', `The items of ${variable.name} cannot be merged while SOPS encrypts their ${keys.join(' and ')}`, {
        ...placeOfSetting(setting),
        variable: variable.name,
        hint: `Encrypt with --unencrypted-regex '^(${keys.join('|')})$'.`,
      }),
    );
  return (node) => {
    const identity = identityOf(keys, (key) => fieldOf(node, key)?.text);
    const item = identity === undefined ? undefined : earlier.get(identity);
    if (!item || node.kind !== 'map') return undefined;
    return { item, rest: { ...node, pairs: node.pairs.filter(({ key }) => !keys.includes(key)) } };
  };
}
