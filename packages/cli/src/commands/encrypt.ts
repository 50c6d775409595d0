import { encrypt } from '@overmodel/model';
import { error } from '@overmodel/render';
import { conclude } from '../report';
import type { Command } from './command';

export const encryptCommand: Command = {
  name: 'encrypt',
  summary: 'Encrypt standard input to an age value for a model file',
  flags: ['recipient', 'json'],
  needs: ['recipient'],
  examples: [['overmodel encrypt --recipient age1… < password.txt', 'Print a value that only this key can read']],
  async run({ all }, { remark }) {
    const recipients = all('recipient');
    try {
      await encrypt(new Uint8Array(), recipients);
    } catch {
      // It is not quoted, since it may be the private key.
      const hint = 'A public key starts with age1. `age-keygen -y FILE` prints the one of an identity.';
      return { report: conclude([error('usage', 'A --recipient is not an age public key', { hint })]) };
    }
    if (process.stdin.isTTY) remark('Type the value, then Enter and Ctrl-D.');
    const chunks: Buffer[] = await process.stdin.toArray();
    const text = await encrypt(Buffer.concat(chunks), recipients);
    const report = { ...conclude([]), text };
    return { report, text, verbatim: true };
  },
};
