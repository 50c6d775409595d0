// Which layers and rules can change a name's value. Two sets of rules that agree in those need only one merge.
import {
  givesRule,
  isAtOrBelow,
  isConditional,
  namesAbove,
  namesReadBy,
  ruleSetKey,
  uptoSelector,
  type Annotation,
  type Layer,
  type RuleSet,
} from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import type { Workspace } from '../project/workspace';

/** Things filed under names. A search finds those of a name, of the groups above it, and of its members. */
class ByName<Item> {
  private readonly own = new Map<string, Set<Item>>();
  private readonly ofMembers = new Map<string, Set<Item>>();

  add(given: string, item: Item): void {
    const name = uptoSelector(given);
    for (const spelling of new Set([name, name.replace('.value.', '.')])) {
      getOrAdd(this.own, spelling, () => new Set()).add(item);
      for (const above of namesAbove(spelling)) getOrAdd(this.ofMembers, above, () => new Set()).add(item);
    }
  }

  around(given: string): Item[] {
    const name = uptoSelector(given);
    const sets = [this.ofMembers.get(name), ...[name, ...namesAbove(name)].map((one) => this.own.get(one))];
    return sets.flatMap((items) => [...(items ?? [])]);
  }
}

/** All that tells one name's value under some rules from that under others. */
export class Influence {
  constructor(
    private readonly positions: ReadonlyMap<Layer, number>,
    /** The rules that a tag reads. The empty name stands for all. */
    private readonly read: readonly string[],
  ) {}

  /** Those of the rules that can make a difference. */
  deciding(rules: RuleSet): RuleSet {
    const layers = [...this.positions.keys()];
    return rules.filter(
      ({ name }) =>
        this.isRead(name) || layers.some(({ rules: own, unless = [] }) => givesRule([...own, ...unless], name)),
    );
  }

  /** It is the same wherever the value is bound to be. `selected` are the layers that the rules select. */
  keyUnder(rules: RuleSet, selected: readonly Layer[]): string {
    const positions = selected.map((layer) => this.positions.get(layer)).filter((position) => position !== undefined);
    return `${positions} ${ruleSetKey(rules.filter(({ name }) => this.isRead(name)))}`;
  }

  private isRead(rule: string): boolean {
    return this.read.some((one) => isAtOrBelow(one, rule)) || this.read.includes('');
  }
}

/** Whether setting one member of the group may add or drop another. */
const tiesMembers = ({ key, value }: Annotation): boolean => key === 'each' || (key === 'merge' && value === 'replace');

/** Names that the same layers and rules bear on get the same object. */
export function influencesIn({ catalog, layerUses }: Workspace): (name: string) => Influence {
  catalog.run(catalog.layers);
  const setters = new ByName<number>();
  const ingredients = new ByName<string>();
  // One that cannot be read here may set any name.
  const locked: number[] = [];
  for (const [position, layer] of catalog.layers.entries()) {
    if (isConditional(layer) && catalog.read(layer).locked) locked.push(position);
    for (const { settings, annotations } of catalog.read(layer).documents) {
      for (const { name } of annotations.filter(tiesMembers)) ingredients.add(name, name);
      if (isConditional(layer)) for (const { name } of [...settings, ...annotations]) setters.add(name, position);
    }
  }
  for (const use of layerUses().uses) {
    if (use.kind !== 'value' && use.kind !== 'when') continue;
    const documents = use.kind === 'when' ? catalog.read(use.layer).documents : [];
    const switched = documents.flatMap(({ settings, annotations }) => [
      ...settings,
      ...annotations.filter(tiesMembers),
    ]);
    for (const name of use.kind === 'when' ? switched.map((one) => one.name) : [use.variable])
      for (const read of namesReadBy(use)) ingredients.add(name, read);
  }

  const known = new Map<string, Influence>();
  return (name) => {
    const reached = new Set([name]);
    for (const one of reached) for (const read of ingredients.around(one)) reached.add(read);
    const names = [...reached];
    const positions = [...new Set([...locked, ...names.flatMap((one) => setters.around(one))])].sort((a, b) => a - b);
    const read = names.filter((one) => isAtOrBelow(one, '@rules')).map((one) => one.slice('@rules.'.length));
    const layers = (): Map<Layer, number> => new Map(positions.map((at) => [catalog.layers[at] as Layer, at]));
    return getOrAdd(known, `${positions} ${read}`, () => new Influence(layers(), read));
  };
}
