import { encryptValue } from '@overmodel/operations';
import { printable } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { readSecret } from '../terminal/read-secret';

export const encryptCommand: Command = {
  name: 'encrypt',
  summary: 'Encrypt standard input, for use in a model file',
  flags: ['recipient', 'rule', 'json'],
  examples: [
    ['overmodel encrypt --recipient age1… < password.txt', 'Print a value that only this key can read'],
    [
      'overmodel encrypt --rule environment=production < tls.key',
      "Print one for the recipients of production's layers",
    ],
  ],
  async run({ options, all, on }, { remark }) {
    const report = await encryptValue(options, all('recipient'), () => readSecret('Value (not shown): '));
    if (report.recipients && !on('json')) remark(printable(`Encrypted for ${report.recipients.join(', ')}`));
    return { report, text: report.text, verbatim: true };
  },
};
