import { encryptValue } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { readSecret } from '../terminal/read-secret';

export const encryptCommand: Command = {
  name: 'encrypt',
  summary: 'Encrypt standard input to an age value for a model file',
  flags: ['recipient', 'json'],
  needs: ['recipient'],
  examples: [['overmodel encrypt --recipient age1… < password.txt', 'Print a value that only this key can read']],
  async run({ all }) {
    const report = await encryptValue(all('recipient'), () => readSecret('Value (not shown): '));
    return { report, text: report.text, verbatim: true };
  },
};
