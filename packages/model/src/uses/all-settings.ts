import { groupsOf } from '@overmodel/text';
import type { Catalog } from '../catalog/catalog';
import { hasAllRules } from '../layers/rule-set';
import type { Merged } from '../merge/variable';
import { flatten } from '../settings/flatten';
import { nameBelow, namesAbove } from '../names/key-path';
import type { Annotation, Flattened, Setting } from '../settings/setting';

/** What all layers say, whatever their rules, with what stands in lists and under `each` spelled out by name. */
export interface AllSettings {
  readonly settings: readonly NestedSetting[];
  readonly annotations: readonly Annotation[];
}

export interface NestedSetting extends Setting {
  /** The name that its path starts from: that of a list's item, or of a member under `each`. */
  readonly under: string;
}

/** `union` has every layer in it. Merging drops what a stronger layer replaces, so the layers are read one by one. */
export function allSettingsOf(catalog: Catalog, union: Merged, layers = catalog.layers): AllSettings {
  const settings: NestedSetting[] = [];
  const annotations: Annotation[] = [];

  function addSetting(setting: NestedSetting): void {
    const { name, layer, node, verbatimFrom } = setting;
    settings.push(setting);
    for (const [index, item] of node.kind === 'list' ? node.items.entries() : []) {
      const under = nameBelow(name, String(index));
      addSetting({ name: under, under: name, path: [String(index)], layer, line: item.line, node: item, verbatimFrom });
      if (item.kind === 'map') addAll(flatten(item, { layer, under, verbatim: verbatimFrom !== undefined }), under);
    }
  }

  function addAll(flattened: Flattened, under: string): void {
    for (const setting of flattened.settings) addSetting({ ...setting, under });
    for (const annotation of flattened.annotations) {
      const { name, key, node, layer } = annotation;
      annotations.push(annotation);
      if (key !== 'each' || node.kind !== 'map') continue;
      const members = [...((name ? union.variables.get(name) : union.root)?.members?.values() ?? [])];
      for (const member of members.length ? members.map((one) => one.name) : [nameBelow(name, ANY_MEMBER)])
        addAll(flatten(node, { layer, under: member }), member);
    }
  }

  for (const layer of layers) for (const document of catalog.read(layer).documents) addAll(document, '');
  return { settings, annotations };
}

/** Stands in a name for the members that no layer spells out. */
export const ANY_MEMBER = '*';

/** Gives a test of whether the tags of a setting are text under all the rules that select its layer. In a path or a command, only `literal` makes them so. */
export function literalTest({ annotations }: AllSettings): (setting: Setting) => boolean {
  const flags = annotations.filter(({ key }) => key === 'literal' || key === 'verbatim');
  const byName = new Map(groupsOf(flags, ({ name }) => name).map((group) => [group[0].name, group]));
  return ({ name, layer, node, verbatimFrom }) => {
    const isValue = node.kind === 'scalar';
    if (layer.literal) return true;
    for (const one of byName.size ? [name, ...namesAbove(name)] : []) {
      const own = byName.get(one)?.filter(({ key }) => isValue || key === 'literal') ?? [];
      // At a file's root, the flag speaks for that file alone.
      const counts = (flag: Annotation): boolean =>
        one ? hasAllRules(layer.rules, flag.layer.rules) : flag.layer === layer;
      if (one && own.some(({ key, value }) => key === 'literal' && value === false)) return false;
      if (own.some((flag) => flag.value === true && counts(flag))) return true;
    }
    return isValue && verbatimFrom !== undefined;
  };
}
