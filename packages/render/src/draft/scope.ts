import { getOrAdd, nearest } from '@overmodel/text';
import { parseScopedName } from '../syntax/names';
import { isValue, scalar, type Found, type Lookup, type Member, type Value } from '../values/value';

/** One turn of `#each`. */
interface Turn {
  readonly key: string;
  readonly index: number;
  readonly members: readonly Member[];
  /** Whether any member has a field of this name. Filled on demand. */
  readonly fields: Map<string, boolean>;
}

/** What `#each`, `#with` or a partial puts in reach. Outside all of them there is no scope. */
export interface Scope {
  readonly outer: Scope | undefined;
  /** What `this` means; a partial that is given only parameters has none. */
  readonly subject: Found | undefined;
  readonly parameters: ReadonlyMap<string, Found>;
  readonly turn?: Turn;
}

/** Looks in the innermost block first, then outward, and last in the model. */
export function lookUpInScope(spelled: string, innermost: Scope | undefined, lookup: Lookup): Found {
  const { up, name, head, tail } = parseScopedName(spelled);
  let scope = innermost;
  for (let steps = up; steps > 0; steps--) scope = withSubject(scope)?.outer;

  if (head === '@root') return lookup(tail);
  if (head.startsWith('@')) return loopData(name, scope) ?? lookup(name);
  if (head === 'this') return lookUpInSubject(tail, scope, lookup);
  return lookUpOutward(name, head, tail, scope, lookup);
}

function lookUpInSubject(path: string, scope: Scope | undefined, lookup: Lookup): Found {
  const own = withSubject(scope);
  if (!own?.subject) return lookup(path || 'this');
  return field(own, path, lookup) ?? child(own.subject, path, lookup);
}

/** `head` and `tail` are the name up to its first dot, and after it. */
function lookUpOutward(name: string, head: string, tail: string, innermost: Scope | undefined, lookup: Lookup): Found {
  for (let scope = innermost; scope; scope = scope.outer) {
    const parameter = scope.parameters.get(head);
    if (parameter) return (parameter === scope.subject && field(scope, tail, lookup)) || child(parameter, tail, lookup);
    const found = field(scope, name, lookup);
    if (found) return found;
  }
  return withNearField(lookup(name), withSubject(innermost)?.subject);
}

/** In a block, a name that is found nowhere may be a misspelt field. */
function withNearField(found: Found, subject: Found | undefined): Found {
  if (found.kind !== 'missing' || subject?.kind !== 'group') return found;
  return {
    ...found,
    describe() {
      const { message, hint } = found.describe();
      const near = nearest(
        found.name,
        subject.members.map(({ key }) => key),
      );
      return { message, hint: hint ?? (near && `Did you mean ${near}?`) };
    },
  };
}

function withSubject(scope: Scope | undefined): Scope | undefined {
  if (!scope || scope.subject) return scope;
  return withSubject(scope.outer);
}

function child(parent: Found, path: string, lookup: Lookup): Found {
  if (!path || !isValue(parent)) return parent;
  // What a helper makes has the name of its argument, whose own `value` is another text.
  if (parent.name && path === 'value' && parent.kind === 'scalar' && !parent.members) return parent;
  if (parent.name) return lookup(`${parent.name}.${path}`);
  if (parent.kind === 'group') return lookup(path);
  return { kind: 'missing', name: path, describe: () => ({ message: `${path} is not a field of a plain text` }) };
}

/** `x.value` is another spelling of `x`, but as a field of a group it asks for a value that the group does not have. */
function fieldOf(subject: Found, path: string, lookup: Lookup): Found {
  const found = child(subject, path, lookup);
  if (path !== 'value' || found.kind !== 'group' || subject.kind !== 'group' || found.name !== subject.name)
    return found;
  if (subject.members.some(({ key }) => key === 'value')) return found;
  return {
    kind: 'missing',
    name: `${found.name}.value`,
    describe: () => ({ message: `${found.name} has no value of its own` }),
  };
}

/**
 * A field of the block's subject. One that only other items of the loop have counts as declared without a value, so
 * that a variable of the same name further out never stands in for it.
 */
function field({ subject, turn }: Scope, path: string, lookup: Lookup): Found | undefined {
  if (!subject || (path && !isValue(subject))) return undefined;
  const found = fieldOf(subject, path, lookup);
  if (found.kind !== 'missing') return found;
  const hasField = (item: Found): boolean => isValue(item) && fieldOf(item, path, lookup).kind !== 'missing';
  const othersHave =
    turn && getOrAdd(turn.fields, path, () => turn.members.map((member) => member.read()).some(hasField));
  return othersHave ? { ...found, kind: 'unset' } : undefined;
}

function loopData(name: string, scope: Scope | undefined): Found | undefined {
  if (!scope?.turn) return scope && loopData(name, scope.outer);
  const { key, index, members } = scope.turn;
  if (name === '@key') return scalar(name, key, 'quoted');
  if (name === '@index') return scalar(name, String(index), 'number');
  if (name === '@first') return scalar(name, String(index === 0), 'boolean');
  if (name === '@last') return scalar(name, String(index === members.length - 1), 'boolean');
  return undefined;
}

/** What a loop goes over. None for a single value. */
export function loopMembers(value: Value): readonly Member[] | undefined {
  return value.kind === 'list' && !value.isRecord ? value.items : value.members;
}

/** The scope of each turn of a loop that stands outside any block, by its key. */
export function turnsOver(members: readonly Member[]): Map<string, Scope> {
  const fields = new Map<string, boolean>();
  return new Map(
    members.map(({ key, read }, index) => [
      key,
      { outer: undefined, subject: read(), parameters: new Map(), turn: { key, index, members, fields } },
    ]),
  );
}
