import { get } from '../operations/get';
import { openWorkspace } from '../project/workspace';
import { MODEL_FLAGS } from '../terminal/flags';
import type { Command } from './command';

export const getCommand: Command = {
  name: 'get',
  summary: 'Print one value, for scripts',
  operand: 'NAME',
  flags: [...MODEL_FLAGS, 'config-dir', 'json'],
  examples: [['overmodel get db.host --rule environment=test', 'Print a value and nothing else']],
  run({ options, operands }) {
    const report = get(openWorkspace(options), operands[0]!);
    return { report, text: report.value === undefined ? undefined : `${report.value}\n`, verbatim: true };
  },
};
