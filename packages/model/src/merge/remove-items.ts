import { notice, type Node } from '@overmodel/text';
import { IGNORED_HINT } from '../metadata/metadata';
import { isIndex } from '../names/key-path';
import { placeOfSetting, type Annotation } from '../settings/setting';
import type { Merging } from './merging';
import { moveKeys, moveNames, movesIn } from './moves';
import { IN_FILE, IN_TREE, isListInTree, itemsOfList, itemsToRemove } from './named-items';
import type { OpenVariable } from './tree';
import type { Variable } from './variable';

// The metadata `remove`, which takes items of the weaker layers out of a list.

/** The later items move up, each with its metadata, so that a secret stays one. */
function takeOut(merging: Merging, list: OpenVariable, gone: ReadonlySet<Variable>, remove: Annotation): void {
  const { variables, metadata, annotations, forEachMember } = merging;
  const members = [...(list.members ?? [])];
  const indexes = new Map<string, string | undefined>();
  let count = 0;
  for (const [key, item] of members.filter(([one]) => isIndex(one)).sort(([a], [b]) => Number(a) - Number(b)))
    indexes.set(key, gone.has(item) ? undefined : String(count++));
  const moved = movesIn(list.name, indexes);
  list.members = new Map(
    members.filter(([, item]) => !gone.has(item)).map(([key, item]) => [indexes.get(key) ?? key, item]),
  );
  moveKeys(variables, moved);
  for (const [name, variable] of variables) variable.name = name;
  moveKeys(metadata, moved);
  merging.finals.move(moved, remove);
  for (const names of [merging.replacing, merging.resetting, merging.beforeInnerValue]) moveNames(names, moved);
  for (const annotation of annotations.splice(0)) {
    const name = moved(annotation.name);
    if (name !== undefined) annotations.push(name === annotation.name ? annotation : { ...annotation, name });
  }
  for (const each of forEachMember) each.group = moved(each.group) ?? `${each.group} (removed)`;
}

export function removeItems(merging: Merging, annotation: Annotation, named: readonly Node[]): void {
  const { name, layer } = annotation;
  const list = merging.variables.get(name);
  if (list && (list.winner || list.members?.size) && !isListInTree(list)) {
    const message = `The metadata key remove of ${name} is ignored, since no weaker layer writes out a list for it`;
    return void merging.notices.push(
      notice('ignored-metadata', message, { ...placeOfSetting(annotation), variable: name, hint: IGNORED_HINT }),
    );
  }
  const items = list ? itemsOfList(list) : [];
  const key = merging.metadata.get(name)?.mergeBy?.[0];
  const found = named.map((node) => itemsToRemove(items, IN_TREE, node, key));
  for (const [index, node] of named.entries()) {
    if (found[index]?.length || itemsToRemove(merging.itemsAnywhere(name), IN_FILE, node, key).length) continue;
    const message = `Entry ${index + 1} of \`remove\` names no item of ${name}`;
    const hint = 'Check its spelling. An item with fields is named by the key of `mergeBy`, or as in {name: web}.';
    merging.notices.push(
      notice('unmatched-item', message, { file: layer.file, line: node.line, variable: name, hint }),
    );
  }
  if (list && found.flat().length) takeOut(merging, list, new Set(found.flat()), annotation);
}
