import type { Reach } from '@overmodel/render';
import { getOrAdd, groupsOf, once } from '@overmodel/text';
import type { Model } from '../catalog/model';
import { isDeclaredOpen } from '../merge/secrecy';
import type { Variable } from '../merge/variable';
import { namesSecret } from '../secrets/names';
import { namesAbove } from '../names/key-path';
import type { Setting } from '../settings/setting';
import type { LayerUses } from '../uses/layer-uses';
import { dependsOn, namesReadBy, type Use } from '../uses/use';

export interface SecretAnywhere {
  /** Whether a variable is secret under some rules. What `except` is known to come to does not count. */
  hasName(name: string, except?: Setting): boolean;
  /** Whether a use may read a secret under some rules. */
  isReadBy(use: Use): boolean;
}

/** With `mergeBy` or `remove`, an item's index depends on the rules. What lies in it is then known by where it is written. */
function itemFinder({ annotations, variables }: Model): (name: string, setting: Setting) => Variable | undefined {
  if (!annotations.some(({ key }) => key === 'mergeBy' || key === 'remove')) return () => undefined;
  const shapeOf = (name: string): string => name.replace(/(?<=\.)\d+(?=\.|$)/g, '*');
  const byNode = once(() => {
    const all = new Map<Setting['node'], Variable[]>();
    for (const variable of variables.values())
      for (const { node } of variable.settings) getOrAdd(all, node, () => []).push(variable);
    return all;
  });
  return (name, { node }) => {
    // An alias puts one node in several places.
    const [only, another] = (byNode().get(node) ?? []).filter((one) => shapeOf(one.name) === shapeOf(name));
    return another ? undefined : only;
  };
}

/**
 * It resolves nothing, so it serves even where the secrets are out of reach. `union` has every layer in it. A name that
 * some layer builds from a secret is one too.
 */
export function secretAnywhereIn(union: Model, layerUses: () => LayerUses): SecretAnywhere {
  const marked = once(
    () =>
      new Set(union.annotations.flatMap(({ name, key, value }) => (key === 'secret' && value === true ? name : []))),
  );
  const isMarked = (variable: Variable | undefined): boolean =>
    variable !== undefined &&
    (marked().has(variable.name) || (union.metadata.get(variable.name)?.secret !== false && isMarked(variable.parent)));
  const byNode = once(
    () => new Map(groupsOf(layerUses().uses, ({ fills }) => fills).map((uses) => [uses[0].fills, uses])),
  );
  const own = new Map<Variable, boolean>();
  const answers = new Map<string, boolean>();

  const sameItem = itemFinder(union);

  function hasName(name: string, except?: Setting): boolean {
    const variable = (except && sameItem(name, except)) ?? union.variables.get(name);
    if (!variable) return false;
    if (getOrAdd(own, variable, () => union.isSecret(variable) || isMarked(variable))) return true;
    const isBuiltFromOne = ({ node }: Setting): boolean =>
      node !== except?.node && (byNode().get(node)?.some(isReadBy) ?? false);
    return !isDeclaredOpen(union, variable) && variable.settings.some(isBuiltFromOne);
  }

  /** A member of a group that a command fills is no variable. It is told by its name, and by that group. */
  function isSecretItself(name: string): boolean {
    if (union.variables.has(name)) return hasName(name);
    const above = union.variables.get(namesAbove(name).find((one) => union.variables.has(one)) ?? '');
    return namesSecret(name) || (above?.winner !== undefined && hasName(above.name));
  }

  function holdsSecret(name: string, reach: Reach): boolean {
    const key = `${reach} ${name}`;
    if (answers.has(key)) return answers.get(key) === true;
    // A cycle of references finds this answer, and so ends.
    answers.set(key, false);
    const members = [...((name ? union.variables.get(name) : union.root)?.members?.values() ?? [])];
    const isRead = (member: Variable): boolean => dependsOn(reach, name, member.name, layerUses().names);
    const inner = reach === 'members' ? 'shape' : 'whole';
    const answer = isSecretItself(name) || members.some((member) => isRead(member) && holdsSecret(member.name, inner));
    answers.set(key, answer);
    return answer;
  }

  const isReadBy = (use: Use): boolean => namesReadBy(use).some((name) => holdsSecret(name, use.reach));
  return { hasName, isReadBy };
}
