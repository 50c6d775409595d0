// Who could read what `set` stores.
import { dirname, resolve } from 'node:path';
import { askGit, plainSecretNotice, plainSecretsIn, realLocation, recipientsOf } from '@overmodel/core';
import { withIndexes } from '@overmodel/model';
import type { Notice } from '@overmodel/text';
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
