import {
  error,
  isValue,
  LIMITS,
  mayHoldTags,
  scalar,
  type Absent,
  type Failed,
  type Found,
  type Lookup,
  type Member,
  type Problem,
  type Value,
} from '@overmodel/render';
import type { Rule } from '../layers/find';
import type { Sources } from '../sources';
import { checkValue } from './check-value';
import { asList, memberAt, overlay } from './members';
import { isIndex, type Merged, type Variable } from './merge';
import { environmentOverride, ownValue, standInFor, type Context, type StandIns } from './own-value';
import { isMarkedSecret, namesSecret } from './secrecy';
import { placeOfSetting, spellsGroup } from './settings';

export interface ResolveOptions {
  readonly rules: readonly Rule[];
  readonly sources: Sources;
  readonly standIns?: StandIns;
  /** Names to treat as secret, whatever this model says of them. */
  readonly alsoSecret?: (name: string) => boolean;
  readonly incomplete: boolean;
  absent(kind: Absent['kind'], name: string): Absent | Failed;
}

export interface Resolver {
  readonly lookup: Lookup;
  /** Every variable that has been asked for so far, with what it came to. */
  readonly resolved: ReadonlyMap<Variable, Found>;
  /** The variables that each resolved value refers to. */
  readonly references: ReadonlyMap<Variable, ReadonlySet<Variable>>;
  readonly warnings: readonly Problem[];
  isSecret(variable: Variable): boolean;
}

const RULES = '@rules';

const isUnsetLeaf = ({ settings }: Variable): boolean => settings.at(-1)?.node.kind === 'null';

/** Resolves variables on demand, each once. */
export function createResolver(merged: Merged, options: ResolveOptions): Resolver {
  const { variables, metadata } = merged;
  const resolved = new Map<Variable, Found>();
  const references = new Map<Variable, Set<Variable>>();
  const depths = new Map<Variable, number>();
  const chain: Variable[] = [];
  const context: Context = {
    merged,
    lookup,
    sources: options.sources,
    standIns: options.standIns,
    incomplete: options.incomplete,
    warnings: [],
  };
  const hasSchemas = merged.annotations.some(({ key }) => key === 'schema');
  const isSecret = (variable: Variable): boolean =>
    isMarkedSecret(merged, variable) || (options.alsoSecret?.(variable.name) ?? false);

  function failure(code: string, message: string, { winner, name }: Variable, hint?: string): Failed {
    return {
      kind: 'failed',
      problems: [error(code, message, { ...(winner && placeOfSetting(winner)), hint, variable: name })],
    };
  }

  function lookup(name: string): Found {
    const variable = name ? variables.get(name) : merged.root;
    if (!variable) return lookUpIndirectly(name);
    // The environment replaces a list whole, the items in the tree too.
    const list = variable.parent;
    const replaced =
      list?.winner?.node.kind === 'list' && environmentOverride(list, metadata.get(list.name), options.sources);
    const found = replaced
      ? (below(list, name.slice(list.name.length + 1)) ?? options.absent('missing', name))
      : resolve(variable);
    // A member is held to the schema of the list or group that it is in.
    for (let up = variable.parent; hasSchemas && up && !chain.length; up = up.parent) {
      const whole = metadata.get(up.name)?.schema === undefined ? undefined : resolve(up);
      if (whole?.kind === 'failed') return whole;
    }
    return found;
  }

  function resolve(variable: Variable): Found {
    const user = chain[chain.length - 1];
    if (user) references.set(user, (references.get(user) ?? new Set<Variable>()).add(variable));
    let found = resolved.get(variable);
    if (!found) {
      if (user && chain.includes(variable)) {
        const names = [...chain.slice(chain.indexOf(variable)), variable].map(({ name }) => name);
        return failure(
          'cycle',
          `These values refer to each other in a cycle: ${names.join(' -> ')}`,
          variable,
          'Give one of them a value of its own.',
        );
      }
      if (chain.length <= LIMITS.depth) {
        chain.push(variable);
        found = compute(variable);
        chain.pop();
      }
      if (!found || (depths.get(variable) ?? 0) > LIMITS.depth) {
        const outermost = chain[0] ?? variable;
        found =
          found?.kind === 'failed'
            ? found
            : failure(
                'limit',
                `The references of ${outermost.name} are past the limit of ${LIMITS.depth} levels`,
                outermost,
              );
      }
      resolved.set(variable, found);
    }
    if (user) depths.set(user, Math.max(depths.get(user) ?? 0, (depths.get(variable) ?? 0) + 1));
    return found;
  }

  function compute(variable: Variable): Found {
    const { name } = variable;
    const own = metadata.get(name);
    const secret = isSecret(variable);
    const base = baseOf(variable, own, secret);
    let found = base && variable.members?.size ? withOverrides(variable, base) : (base ?? collection(variable));
    if (!found) {
      if (options.standIns !== 'secrets' || !secret || variable.removed) return options.absent('unset', name);
      found = standInFor(name, own, name);
    }
    if (!isValue(found)) return found;
    if (variable.appendedAsText && found.kind === 'list') {
      return failure(
        'wrong-value',
        `${variable.parent!.name} is appended to, which cannot be done with a reference to a list`,
        variable,
        'Write the items out.',
      );
    }
    const usesStandIn =
      options.standIns && [...(references.get(variable) ?? [])].some((used) => 'standIn' in (resolved.get(used) ?? {}));
    if (usesStandIn && found.kind === 'scalar') found = { ...found, standIn: true };
    if (found.kind === 'scalar' && found.secret && own?.secret === false) found = { ...found, secret: false };
    if (own) found = checkValue(context, variable, own, found);
    return isValue(found) && variable.members?.size ? withChildren(variable, found) : found;
  }

  /** Its value is a list or group only once it is resolved, so its members are not in the tree. */
  function isComputed({ name, winner }: Variable): boolean {
    const own = metadata.get(name);
    if (winner?.node.kind === 'list') return own?.env !== undefined;
    return (
      own?.type === 'list' ||
      (winner?.node.kind === 'scalar' && mayHoldTags(winner.node.text) && /^[{<].*[}>]$/.test(winner.node.text))
    );
  }

  /** What a variable has apart from its members in the tree: its own value, or its part of a computed one above it. */
  function baseOf(
    variable: Variable,
    own = metadata.get(variable.name),
    secret = isSecret(variable),
  ): Found | undefined {
    const { name, parent, winner } = variable;
    const found = ownValue(context, variable, own, secret);
    if (found)
      return found.kind === 'scalar' && (own?.type === 'list' || winner?.node.kind === 'list') ? asList(found) : found;
    if (winner || variable.removed || !parent || !hasComputed(parent)) return undefined;
    const whole = baseOf(parent);
    return whole && memberAt(whole, name.slice(parent.name.length + 1));
  }

  function hasComputed(variable: Variable | undefined): boolean {
    return variable !== undefined && (isComputed(variable) || (!variable.winner && hasComputed(variable.parent)));
  }

  /** What later layers set below a computed list or group. */
  function withOverrides(variable: Variable, base: Found): Found {
    const { name, winner, members } = variable;
    const removed = [...members!].flatMap(([key, member]) => (member.removed || isUnsetLeaf(member) ? key : []));
    if (base.kind === 'group')
      return { kind: 'group', name, members: overlay(base.members, membersOf(variable), removed) };
    if (base.kind !== 'list' || winner?.node.kind === 'list') return base;
    const items = overlay(base.items, membersOf(variable, isIndex), []);
    const gap = items.find(({ key }, index) => key !== String(index));
    return gap
      ? pastTheEnd(variable, gap.key, base.items.length)
      : { kind: 'list', name, items: overlay(items, [], removed) };
  }

  function pastTheEnd({ name, members }: Variable, key: string, length: number): Failed {
    return failure(
      'wrong-value',
      `${name}.${key} is past the end of the list ${name}`,
      members!.get(key)!,
      `Items count from 0, and the next one is ${name}.${length}.`,
    );
  }

  function membersOf(variable: Variable, keeps: (key: string) => boolean = () => true): Member[] {
    const members: Member[] = [];
    for (const [key, member] of variable.members ?? []) {
      const gone = member.removed && !environmentOverride(member, metadata.get(member.name), options.sources);
      if (!gone && keeps(key)) members.push({ key, read: () => resolve(member) });
    }
    return members;
  }

  /** Flat formats have no lists, so keys that count from 0 make one. */
  function collection(variable: Variable): Found | undefined {
    const { name, winner, members, settings } = variable;
    if (variable.removed) return undefined;
    const keys = [...(members?.keys() ?? [])];
    const indexes = keys.filter(isIndex);
    const gap = indexes.find((key) => Number(key) >= indexes.length);
    const spelledAsGroup = settings.some(spellsGroup);
    if (winner && gap) return pastTheEnd(variable, gap, indexes.length - 1);
    if (winner || (name && keys.length && indexes.length === keys.length && !gap && !spelledAsGroup)) {
      const items = membersOf(variable, isIndex).sort((a, b) => Number(a.key) - Number(b.key));
      return { kind: 'list', name, items };
    }
    return keys.length || spelledAsGroup || !name ? { kind: 'group', name, members: membersOf(variable) } : undefined;
  }

  function withChildren(variable: Variable, value: Value): Value {
    if (value.kind === 'group') return value;
    const members = membersOf(variable, (key) => value.kind !== 'list' || !isIndex(key));
    return members.length
      ? { ...value, members: members.toSpliced(variable.valueAt, 0, { key: 'value', read: () => value }) }
      : value;
  }

  /** Names that are not in the tree as such: rules, `x.value`, and the members of a value that is itself computed. */
  function lookUpIndirectly(name: string): Found {
    if (name === RULES)
      return {
        kind: 'group',
        name,
        members: options.rules.map((rule) => ({ key: rule.name, read: () => lookup(`${RULES}.${rule.name}`) })),
      };
    if (name.startsWith(`${RULES}.`)) {
      const rule = options.rules.find((one) => one.name === name.slice(RULES.length + 1));
      return rule ? scalar(name, rule.value, 'quoted') : options.absent('unset', name);
    }
    const plain = name.replace(/\.value(?=\.|$)/g, '');
    if (plain !== name) {
      const found = lookup(plain);
      if (found.kind === 'scalar' || found.kind === 'list')
        return name.endsWith('.value') ? { ...found, members: undefined } : found;
      if (found.kind !== 'group' || !name.endsWith('.value')) return found;
      return variables.get(plain)?.members?.size ? found : options.absent('missing', name);
    }
    let cut = name.lastIndexOf('.');
    while (cut > 0 && !variables.has(name.slice(0, cut))) cut = name.lastIndexOf('.', cut - 1);
    const found = cut > 0 ? below(variables.get(name.slice(0, cut))!, name.slice(cut + 1)) : undefined;
    if (found) return found;
    return options.standIns === 'secrets' && namesSecret(name)
      ? standInFor(name, undefined, name)
      : options.absent('missing', name);
  }

  function below(above: Variable, path: string): Found | undefined {
    const strays = above.dotted ? membersOf(above, (key) => key.startsWith(`${path}.`)) : [];
    if (strays.length) {
      return {
        kind: 'group',
        name: `${above.name}.${path}`,
        members: strays.map(({ key, read }) => ({ key: key.slice(path.length + 1), read })),
      };
    }
    return hasComputed(above) && !chain.includes(above) ? memberAt(resolve(above), path) : undefined;
  }

  return { lookup, resolved, references, warnings: context.warnings, isSecret };
}
