import { join, resolve } from 'node:path';
import {
  isInside,
  readStored,
  realLocation,
  relativePath,
  spellingsOfSecret,
  type Index,
  type Workspace,
} from '@overmodel/core';
import { baseOfEntry, finderOf, isDistinctive, isEncrypted, knownSecrets, secretsAtHand } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import { decode, notice, placeOf, shellWord, type Notice } from '@overmodel/text';

/** Looks for the model's secrets in each file that the next commit changes, outside the model. */
export function stagedSecrets(workspace: Workspace, index: Index): Notice[] {
  const { cwd, modelDirs } = workspace.project;
  const { root } = index.repository;
  const model = [
    ...modelDirs.filter((entry) => baseOfEntry(entry) === entry),
    ...workspace.catalog.layers.map(({ file }) => file),
  ].map((path) => realLocation(resolve(cwd, path)));
  const changed = index.changed().filter(({ path }) => !model.some((entry) => isInside(entry, join(root, path))));
  if (!changed.length) return [];
  const union = workspace.union();
  const secrets = [...knownSecrets(union), ...secretsAtHand(union)].filter(
    (secret) => isDistinctive(secret) && !isEncrypted(secret) && !mayHoldTags(secret),
  );
  const find = finderOf(secrets.flatMap(spellingsOfSecret));
  // What git stores counts here, so a file that git-crypt encrypts holds none.
  const contents = secrets.length ? readStored(index.repository, changed) : [];
  return changed.flatMap(({ path }, position) => {
    const bytes = contents[position];
    const text = (bytes && decode(bytes)?.text) ?? '';
    const at = find(text);
    const file = relativePath(cwd, join(root, path));
    const hint = `Unstage it with: git rm --cached ${shellWord(file)}. If the value is no secret, give it the metadata \`secret: false\`.`;
    return at < 0
      ? []
      : notice('secret-in-git', 'This staged file holds a secret', {
          file,
          line: placeOf({ file, text }, at).line,
          hint,
        });
  });
}
