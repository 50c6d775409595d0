import { encryptValue } from '@overmodel/core';
import type { Command } from '../terminal/command';

export const encryptCommand: Command = {
  name: 'encrypt',
  summary: 'Encrypt standard input to an age value for a model file',
  flags: ['recipient', 'json'],
  needs: ['recipient'],
  examples: [['overmodel encrypt --recipient age1… < password.txt', 'Print a value that only this key can read']],
  async run({ all }, { remark }) {
    const report = await encryptValue(all('recipient'), async () => {
      if (process.stdin.isTTY) remark('Type the value, then Enter and Ctrl-D.');
      return Buffer.concat(await process.stdin.toArray());
    });
    return { report, text: report.text, verbatim: true };
  },
};
