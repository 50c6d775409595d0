import { get } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { MODEL_FLAGS } from '../terminal/flags';

export const getCommand: Command = {
  name: 'get',
  summary: 'Print one value, for scripts',
  operand: 'NAME',
  flags: [...MODEL_FLAGS, 'config-dir', 'json'],
  examples: [['overmodel get db.host --rule environment=test', 'Print a value and nothing else']],
  run({ options, operand }) {
    const report = get(options, operand);
    return { report, text: report.value === undefined ? undefined : `${report.value}\n`, verbatim: true };
  },
};
