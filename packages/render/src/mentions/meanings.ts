// What a name in a tag may stand for under any rules. `draft/scope.ts` decides the same for one render.
import { parseScopedName, type ScopedName } from '../syntax/names';
import { PARTIAL_BLOCK } from '../syntax/statements';

/** What is known of the names in all layers together. */
export interface DeclaredNames {
  /** Under which rules it exists. */
  presenceOf(name: string): 'all' | 'some' | 'none';
  /** The names of all that a loop over it may reach. */
  membersOf(name: string): readonly string[];
}

export const NO_NAMES: DeclaredNames = { presenceOf: () => 'none', membersOf: () => [] };

export interface Meaning {
  /** The dotted name of a variable. The empty one is the whole model. */
  readonly name: string;
  /** The start of that name which the tag does not spell, since a block gives it. */
  readonly above: string;
}

/** What a block or a partial may put in reach, as the names of variables. */
export interface StaticScope {
  readonly outer: StaticScope | undefined;
  /** None for a partial that is given only parameters. */
  readonly subjects: readonly string[] | undefined;
  readonly parameters: ReadonlyMap<string, readonly string[]>;
  readonly isLoop: boolean;
}

export const below = (above: string, path: string): Meaning => ({
  name: [above, path].filter(Boolean).join('.'),
  above,
});

function withSubjects(scope: StaticScope | undefined): StaticScope | undefined {
  return !scope || scope.subjects ? scope : withSubjects(scope.outer);
}

function meaningsOutward(
  { name, head, tail }: ScopedName,
  innermost: StaticScope | undefined,
  names: DeclaredNames,
): Meaning[] {
  const found: Meaning[] = [];
  for (let scope = innermost; scope; scope = scope.outer) {
    const bound = scope.parameters.get(head);
    if (bound) return [...found, ...bound.map((one) => below(one, tail))];
    const fields = (scope.subjects ?? []).map((subject) => below(subject, name));
    found.push(...fields.filter((field) => names.presenceOf(field.name) !== 'none'));
    const isSure = (field: Meaning): boolean => names.presenceOf(field.name) === 'all';
    // In a loop, a field that any item has hides what lies further out.
    if (fields.length && (scope.isLoop ? fields.some(isSure) : fields.every(isSure))) return found;
  }
  return found.length && names.presenceOf(name) === 'none' ? found : [...found, below('', name)];
}

export function meaningsOf(spelled: string, innermost: StaticScope | undefined, names: DeclaredNames): Meaning[] {
  const scoped = parseScopedName(spelled);
  const { up, name, head, tail } = scoped;
  let scope = innermost;
  for (let steps = up; steps > 0; steps--) scope = withSubjects(scope)?.outer;
  if (head === '@root') return [below('', tail)];
  if (['@key', '@index', '@first', '@last', PARTIAL_BLOCK].includes(head)) return [];
  if (head.startsWith('@')) return [below('', name)];
  if (head === 'this') return (withSubjects(scope)?.subjects ?? ['']).map((subject) => below(subject, tail));
  return meaningsOutward(scoped, scope, names);
}

/** The scope of a loop over these lists or groups. */
export function loopScope(over: readonly string[], names: DeclaredNames, outer?: StaticScope): StaticScope {
  return { outer, subjects: over.flatMap((one) => names.membersOf(one)), parameters: new Map(), isLoop: true };
}
