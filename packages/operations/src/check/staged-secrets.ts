import { join, resolve } from 'node:path';
import {
  hashOf,
  findUpward,
  pathKey,
  readRecord,
  readStored,
  realLocation,
  relativePath,
  spellingsOfSecret,
  targetRoot,
  type App,
  type Index,
  type Workspace,
} from '@overmodel/core';
import { baseOfEntry, finderOf, isDistinctive, isEncrypted, knownSecrets, secretsAtHand } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import { decode, notice, once, placeOf, shellWord, type Notice } from '@overmodel/text';

/** The hashes of the outputs with a secret that this checkout has written, by the real path of their file. */
function secretOutputs(apps: readonly App[]): Map<string, string[]> {
  return new Map(
    apps.flatMap((app) =>
      [...readRecord(app).known].flatMap(([{ kind, path }, { local }]) => {
        const hashes = local?.outputs.filter(({ secret }) => secret).map(({ hash }) => hash) ?? [];
        return kind === 'file' && hashes.length ? [[realLocation(join(targetRoot(app), path)), hashes] as const] : [];
      }),
    ),
  );
}

/**
 * Looks for the model's secrets in each file that the next commit changes, outside the model. Those of `unrendered`
 * are not at hand, so their record has to tell.
 */
export function stagedSecrets(workspace: Workspace, index: Index, unrendered: readonly App[]): Notice[] {
  const { cwd, modelDirs } = workspace.project;
  const { root } = index.repository;
  const places = [
    ...modelDirs.flatMap((entry) => (baseOfEntry(entry) === entry.path ? entry.path : [])),
    ...workspace.catalog.layers.map(({ file }) => file),
  ];
  const model = once(() => new Set(places.map((path) => pathKey(realLocation(resolve(cwd, path))))));
  const changed = index.changed().filter(({ path }) => !findUpward(join(root, path), (at) => model().has(pathKey(at))));
  if (!changed.length) return [];
  const union = workspace.union();
  const secrets = [...knownSecrets(union), ...secretsAtHand(union)].filter(
    (secret) => isDistinctive(secret) && !isEncrypted(secret) && !mayHoldTags(secret),
  );
  const find = finderOf(secrets.flatMap(spellingsOfSecret));
  // What git stores counts here, so a file that git-crypt encrypts holds none.
  const written = secretOutputs(unrendered);
  const contents = secrets.length || written.size ? readStored(index.repository, changed) : [];
  return changed.flatMap(({ path, isNew }, position) => {
    const bytes = contents[position];
    const text = (bytes && decode(bytes)?.text) ?? '';
    const at = find(text);
    if (at < 0 && !(bytes && written.get(join(root, path))?.includes(hashOf(bytes)))) return [];
    const file = relativePath(cwd, join(root, path));
    const unstage = `git ${isNew ? 'rm --cached' : 'restore --staged'} ${shellWord(file)}`;
    return notice('secret-in-git', 'This staged file holds a secret', {
      file,
      line: at < 0 ? undefined : placeOf({ file, text }, at).line,
      hint: `Unstage it with: ${unstage}. If the value is no secret, give it the metadata \`secret: false\`.`,
    });
  });
}
