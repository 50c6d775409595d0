// Who could read what `set` stores.
import { dirname, resolve } from 'node:path';
import { askGit, plainSecretNotice, plainSecretsIn, realLocation, recipientsOf, type Workspace } from '@overmodel/core';
import { withIndexes, type Layer } from '@overmodel/model';
import type { Notice } from '@overmodel/text';
import type { Change } from './read-back';

/** The layers that have the document which takes a name. A document may ask for several values of a rule. */
export function sharersOf({ catalog }: Workspace, layer: Layer, name: string): Layer[] {
  const inFile = catalog.layers.filter(({ file }) => file === layer.file);
  if (inFile.length < 2) return [];
  const { documents } = catalog.read(layer);
  const own = documents.findLast(({ settings }) => settings.some((one) => one.name === name)) ?? documents.at(-1);
  const nodes = new Set(own?.settings.map(({ node }) => node).filter(({ kind }) => kind !== 'map'));
  return inFile.filter((one) =>
    catalog.read(one).documents.some(({ settings }) => settings.some(({ node }) => nodes.has(node))),
  );
}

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
