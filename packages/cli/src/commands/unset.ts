import { unsetValues } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { EDIT_FLAGS } from '../terminal/flags';
import { editOptions, outcomeOf } from './editing';

export const unsetCommand: Command = {
  name: 'unset',
  summary: 'Take variables out of the layer of the given rules',
  operand: 'NAME...',
  flags: ['rule', 'file', 'everywhere', 'config-dir', ...EDIT_FLAGS],
  examples: [['overmodel unset db.host --rule developer=jimmy', 'Go back to the value of the weaker layers']],
  run: async (given, { paint }) =>
    outcomeOf(await unsetValues({ ...editOptions(given), everywhere: given.on('everywhere') }, given.operands), paint),
};
