import type { Data, Failed } from '@overmodel/render';
import { notice, type Notice } from '@overmodel/text';
import { leavesOf } from './read-values';

/** For a command that prints them all the same, since scripts rely on it. */
export function likelySecretNotices(data: Data | Failed, name = ''): Notice[] {
  if (data.kind === 'failed' || !data.secret) return [];
  const secrets = leavesOf(data, true, name).filter(([, { secret }]) => secret);
  const hint = 'Give it the metadata `secret: true` or `secret: false`, or add --show-secrets.';
  return secrets.map(([variable]) =>
    notice('likely-secret', `${variable} looks like a secret, and is printed`, { variable, hint }),
  );
}
