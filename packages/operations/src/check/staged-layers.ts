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
import { isDistinctive } from '@overmodel/model';
import { decode, once, type Notice } from '@overmodel/text';

const textOf = (bytes: Uint8Array | undefined): string =>
  ((bytes && decode(bytes)?.text) ?? '').replaceAll('\r\n', '\n');

/** What to look for in a file. A short value turns up by chance, so it takes its whole line. */
function writtenForm({ catalog }: Workspace, { setting, text, start, end }: StoredSecret): string {
  const source = catalog.read(setting.layer).text ?? '';
  const from = isDistinctive(text) ? start : source.lastIndexOf('\n', start) + 1;
  return (setting.node.kind === 'file' ? text : source.slice(from, end)).replaceAll('\r\n', '\n').trim();
}

/** The secrets that the next commit is the first to store as plain text, in layers that have recipients. */
export function newPlainSecrets(workspace: Workspace, index: Index): Notice[] {
  const { project, catalog } = workspace;
  const { repository } = index;
  const guarded = catalog.layers.filter((layer) => recipientsOf(project, layer));
  if (!guarded.length) return [];
  const locationOf = (file: string): string => realLocation(resolve(project.cwd, file));
  const changed = new Map(index.changed().map((blob) => [join(repository.root, blob.path), blob]));
  // A secret that only moves is not new.
  const before = once(() => readStored(repository, index.replaced()).map(textOf));
  return guarded
    .filter(({ file }) => changed.has(locationOf(file)))
    .flatMap((layer) => plainSecretsIn(workspace, layer))
    .filter((secret) => {
      const blob = changed.get(locationOf(secret.file));
      const written = writtenForm(workspace, secret);
      // What git stores counts here, so a file that git-crypt encrypts holds none.
      const isStored = blob !== undefined && textOf(readStored(repository, [blob])[0]).includes(written);
      return isStored && !before().some((text) => text.includes(written));
    })
    .flatMap((secret) => plainSecretNotice(project, secret));
}
