import { compile, mayHoldTags, type DeclaredNames, type Meaning } from '@overmodel/render';
import { getOrAdd, lastOf, type NonEmpty } from '@overmodel/text';
import type { Merged } from '../merge/variable';
import { aliasOf } from '../resolve/references';
import { isAtOrBelow, isIndex, nameBelow, nameOf, namesAbove } from '../names/key-path';
import { selectionsAt, selectorOf } from '../settings/selector';
import type { Setting } from '../settings/setting';
import { ANY_MEMBER, type AllSettings, type NestedSetting } from './all-settings';

interface Declared {
  /** A layer without rules has it. */
  isInBase: boolean;
  /** Some layer gives it a single value of its own. */
  isScalar: boolean;
  /** A file or a command may fill it with members. */
  isFilled: boolean;
  readonly members: Set<string>;
  /** The variables that some layer makes it stand for, by a value that is one tag. */
  readonly aliases: Set<string>;
}

/** How many aliases in a row are followed. */
const MOST_ALIASES = 16;

/** The names of all layers together. */
export class ModelNames implements DeclaredNames {
  private readonly declared = new Map<string, Declared>();

  constructor(all: AllSettings, union: Merged, isLiteral: (setting: Setting) => boolean) {
    for (const setting of all.settings) this.addSetting(setting, union, isLiteral);
    for (const { name, members } of [union.root, ...union.variables.values()])
      for (const member of members?.values() ?? []) this.addMember(name, member.name, false);
  }

  presenceOf(name: string): 'all' | 'some' | 'none' {
    const own = this.declared.get(name);
    if (own) return own.isInBase ? 'all' : 'some';
    const others = this.routesOf({ name, above: '' }).map((route) => lastOf(route).name);
    return others.some((other) => this.declared.has(other) || this.liesInReply(other)) ? 'some' : 'none';
  }

  membersOf(name: string): string[] {
    const reached = this.routesOf({ name, above: '' }).map((route) => lastOf(route).name);
    const keys = [name, ...reached].flatMap((group) =>
      Array.from(this.declared.get(group)?.members ?? [], (member) => member.slice(group ? group.length + 1 : 0)),
    );
    const isOpenEnded = !keys.length || this.declared.get(name)?.isFilled;
    return [...new Set(isOpenEnded ? [...keys, ANY_MEMBER] : keys)].map((key) => nameBelow(name, key));
  }

  hasMember(group: string, name: string): boolean {
    return this.declared.get(group)?.members.has(name) === true;
  }

  /** Whether a tag for it writes one value, and not its members. */
  isScalar(name: string): boolean {
    const own = this.declared.get(name);
    return own !== undefined && own.isScalar && !own.isFilled;
  }

  /** The ways from a name to what it reads: the name itself, and then each other name that it leads to. */
  routesOf(meaning: Meaning, depth = 0): NonEmpty<Meaning>[] {
    const next = depth < MOST_ALIASES ? this.stepsFrom(meaning) : [];
    if (!next.length) return [[meaning]];
    return next.flatMap((step) => this.routesOf(step, depth + 1)).map((route) => [meaning, ...route]);
  }

  private stepsFrom({ name, above }: Meaning): Meaning[] {
    for (const start of [name, ...namesAbove(name)]) {
      const groups = [...(this.declared.get(start)?.aliases ?? [])].filter((other) => this.mayBeGroup(other));
      if (!groups.length) continue;
      const unspelled = above.length > start.length ? above.slice(start.length) : '';
      return groups.map((other) => ({ name: other + name.slice(start.length), above: other + unspelled }));
    }
    const items = name.includes('=') ? this.itemsNamedBy(name) : [];
    if (items.length) return items.map((item) => ({ name: item, above: item }));
    // `x.value` is another spelling of `x`, and `x.length` asks about `x`.
    const plain = this.declared.has(name) ? name : name.replace(/\.value(?=\.|$)|\.length$/g, '');
    return plain !== name && this.declared.has(plain) && !name.startsWith(plain) ? [{ name: plain, above: plain }] : [];
  }

  /** Which item a field names depends on the rules, so it may be any. That field is read too. */
  private itemsNamedBy(name: string): string[] {
    const list = namesAbove(name).findLast(
      (one) => selectorOf(name.slice(one.length + 1)) && this.hasMember(one, `${one}.0`),
    );
    if (!list) return [];
    const selections = selectionsAt(name.slice(list.length + 1));
    const items = [...(this.declared.get(list)?.members ?? [])].filter((item) => isIndex(item.slice(list.length + 1)));
    const isKnown = (one: string): boolean => this.declared.has(one) || this.itemsNamedBy(one).length > 0;
    const inner = selections.flatMap(({ rest }) => (rest ? items.map((item) => item + rest) : [])).filter(isKnown);
    const fields = (selections.at(-1)?.selector ?? []).flatMap(([field]) => items.map((item) => `${item}.${field}`));
    return inner.length ? [...inner, ...fields] : items;
  }

  private mayBeGroup(name: string): boolean {
    const own = this.declared.get(name);
    return own !== undefined && (own.members.size > 0 || own.isFilled || own.aliases.size > 0);
  }

  private liesInReply(name: string): boolean {
    const nearest = namesAbove(name).find((one) => this.declared.has(one)) ?? '';
    return this.declared.get(nearest)?.isFilled === true || /^\.(?:value|length)$/.test(name.slice(nearest.length));
  }

  private addSetting(setting: NestedSetting, union: Merged, isLiteral: (setting: Setting) => boolean): void {
    const { name, under, path, layer, node } = setting;
    const isInBase = !layer.rules.length && !layer.when;
    let parent = under;
    for (const step of path) {
      const member = nameOf([step], parent);
      if (member !== parent) this.addMember(parent, member, isInBase);
      parent = member;
    }
    const own = this.add(name, isInBase);
    own.isFilled ||=
      (node.kind === 'file' || node.kind === 'command') && union.metadata.get(name)?.format !== undefined;
    if (node.kind !== 'scalar') return;
    own.isScalar = true;
    const alias = mayHoldTags(node.text) && !isLiteral(setting) ? aliasOf(compile('', node.text)) : undefined;
    if (alias && !isAtOrBelow(alias, name) && !isAtOrBelow(name, alias)) own.aliases.add(alias);
  }

  private addMember(parent: string, member: string, isInBase: boolean): void {
    this.add(parent, isInBase).members.add(member);
    this.add(member, isInBase);
    // A key with dots also makes the groups that it starts with.
    if (member.includes('.', parent.length + 1)) for (const start of namesAbove(member)) this.add(start, isInBase);
  }

  private add(name: string, isInBase: boolean): Declared {
    const own = getOrAdd(this.declared, name, () => ({
      isInBase,
      isScalar: false,
      isFilled: false,
      members: new Set<string>(),
      aliases: new Set<string>(),
    }));
    own.isInBase ||= isInBase;
    return own;
  }
}
