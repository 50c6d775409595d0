import { join, resolve } from 'node:path';
import {
  plainSecretNotice,
  plainSecretsIn,
  readStored,
  realLocation,
  recipientsOf,
  type Index,
  type StoredSecret,
  type Workspace,
} from '@overmodel/core';
import {
  allSettingsOf,
  isDistinctive,
  isEncrypted,
  maybeSops,
  parserFor,
  type Layer,
  type Setting,
} from '@overmodel/model';
import { decode, leafPairs, once, parseDocuments, type Notice } from '@overmodel/text';

const textOf = (bytes: Uint8Array | undefined): string =>
  ((bytes && decode(bytes)?.text) ?? '').replaceAll('\r\n', '\n');

/** What to look for in a file. A short value turns up by chance, so it takes its whole line. */
function writtenForm({ catalog }: Workspace, { setting, text, start, end }: StoredSecret): string {
  const source = catalog.read(setting.layer).text ?? '';
  const from = isDistinctive(text) ? start : source.lastIndexOf('\n', start) + 1;
  return (setting.node.kind === 'file' ? text : source.slice(from, end)).replaceAll('\r\n', '\n').trim();
}

/** The settings of a layer whose values were encrypted in its old text. Metadata may have declared one open since. */
function formerlyEncrypted(workspace: Workspace, layer: Layer, old: string): Setting[] {
  const parser = maybeSops(old) || old.includes('BEGIN AGE') ? parserFor(layer.file) : undefined;
  const parsed = parser && parseDocuments(parser, old);
  if (!parsed) return [];
  const union = workspace.union();
  const sealed = (parsed.ok ? parsed.value : [])
    .flatMap((node) => (node.kind === 'map' ? leafPairs(node) : []))
    .filter(({ pair: { node } }) => node.kind === 'scalar' && isEncrypted(node.text))
    .map(({ keys }) => keys.join('.').replace(/\.value$/, ''));
  const isOpen = ({ name }: Setting): boolean => union.metadata.get(name)?.secret === false;
  // What SOPS left plain is in the old text, and so is not new.
  return allSettingsOf(workspace.catalog, union, [layer]).settings.filter(
    (setting) => (maybeSops(old) || sealed.includes(setting.name)) && !isOpen(setting),
  );
}

/** The secrets that the next commit is the first to store as plain text, in layers that have recipients. */
export function newPlainSecrets(workspace: Workspace, index: Index): Notice[] {
  const { project, catalog } = workspace;
  const { repository } = index;
  const guarded = catalog.layers.filter((layer) => recipientsOf(project, layer) && !layer.entry?.through);
  if (!guarded.length) return [];
  const locationOf = (file: string): string => realLocation(resolve(project.cwd, file));
  const changed = new Map(index.changed().map((blob) => [join(repository.root, blob.path), blob]));
  // A secret that only moves is not new.
  const before = once(() => {
    const blobs = index.replaced();
    return new Map(
      readStored(repository, blobs).map((bytes, at) => [join(repository.root, blobs[at]?.path ?? ''), textOf(bytes)]),
    );
  });
  const oldText = ({ file }: Layer): string => before().get(locationOf(file)) ?? '';
  return guarded
    .filter(({ file }) => changed.has(locationOf(file)))
    .flatMap((layer) => plainSecretsIn(workspace, layer, formerlyEncrypted(workspace, layer, oldText(layer))))
    .filter((secret) => {
      const blob = changed.get(locationOf(secret.file));
      const written = writtenForm(workspace, secret);
      // What git stores counts here, so a file that git-crypt encrypts holds none.
      const isStored = blob !== undefined && textOf(readStored(repository, [blob])[0]).includes(written);
      return isStored && ![...before().values()].some((text) => text.includes(written));
    })
    .flatMap((secret) => plainSecretNotice(project, secret));
}
