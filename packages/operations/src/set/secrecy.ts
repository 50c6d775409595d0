// Who could read what `set` stores.
import { dirname, resolve } from 'node:path';
import {
  areAcross,
  askGit,
  hiddenByWiderKeys,
  modelUnderFlags,
  plainSecretNotice,
  plainSecretsIn,
  realLocation,
  recipientsOf,
} from '@overmodel/core';
import { joinRules, keyOfReaders, withIndexes } from '@overmodel/model';
import { groupsOf, type Notice } from '@overmodel/text';
import type { Change } from './read-back';

export function storedInTheClear({ layer, name, now, after }: Change): Notice[] {
  const { project } = after;
  if (!recipientsOf(project, layer)) return [];
  const own = withIndexes(now, name);
  const plain = now.layers
    .filter(({ file }) => file === layer.file)
    .flatMap((one) => plainSecretsIn(after, one))
    .find(({ setting }) => setting.name === own || setting.name.startsWith(`${own}.`));
  if (!plain) return [];
  const location = realLocation(resolve(project.cwd, layer.file));
  const standing = askGit([dirname(location)], [location], project.env);
  return standing?.ok && standing.value.isIgnored(location) ? [] : plainSecretNotice(project, plain);
}

/** Looks at the layer together with one of each other set of recipients that has the name. */
export function crossedKeys({ layer, name, after }: Change): Notice[] {
  const { project } = after;
  if (!recipientsOf(project, layer)) return [];
  const rivals =
    after
      .union()
      .variables.get(name)
      ?.settings.map((setting) => setting.layer) ?? [];
  const crossings = rivals.flatMap((rival) => {
    const rules = areAcross(rival, layer) && joinRules(rival.rules, layer.rules);
    return rules ? { rules, keys: keyOfReaders(recipientsOf(project, rival)?.keys ?? []) } : [];
  });
  return groupsOf(crossings, ({ keys }) => keys).flatMap(([{ rules }]) => {
    const model = modelUnderFlags(after, rules);
    const variable = model.variables.get(name);
    return variable ? hiddenByWiderKeys(project, model, [variable]) : [];
  });
}
