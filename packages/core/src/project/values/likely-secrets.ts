import type { Data, Failed } from '@overmodel/render';
import { notice, type Notice } from '@overmodel/text';
import { leavesOf } from './read-values';

/** For a command that prints them all the same, since scripts rely on it. */
export function likelySecretNotices(data: Data | Failed, name = ''): Notice[] {
  const names =
    data.kind === 'failed' || !data.secret
      ? []
      : leavesOf(data, true, name).flatMap(([leaf, { secret }]) => (secret ? leaf : []));
  const hint = 'Give it the metadata `secret: true` or `secret: false`, or add --show-secrets.';
  return names.map((variable) =>
    notice('likely-secret', `${variable} looks like a secret, and is printed`, { variable, hint }),
  );
}
