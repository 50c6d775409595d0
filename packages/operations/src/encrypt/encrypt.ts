import { encrypt } from '@overmodel/model';
import { conclude, error, type TextReport } from '@overmodel/text';

/** The keys are tried before the value is asked for, so that nobody types a secret in vain. */
export async function encryptValue(
  recipients: readonly string[],
  readValue: () => Promise<Uint8Array>,
): Promise<TextReport> {
  try {
    await encrypt(new Uint8Array(), recipients);
  } catch {
    // It is not quoted, since it may be the private key.
    const hint = 'A public key starts with age1. `age-keygen -y FILE` prints the one of an identity.';
    return conclude([error('usage', 'A --recipient is not an age public key', { hint })]);
  }
  return { ...conclude([]), text: await encrypt(await readValue(), recipients) };
}
