import { rekeyValues } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { EDIT_FLAGS } from '../terminal/flags';
import { editOptions, outcomeOf } from './editing';

export const rekeyCommand: Command = {
  name: 'rekey',
  summary: "Encrypt the secrets again, for today's recipients",
  flags: ['rule', 'stale', 'config-dir', ...EDIT_FLAGS],
  examples: [['overmodel rekey --stale --identity key.txt', 'Follow a change to secrets.recipients']],
  run: async (given, { paint }) =>
    outcomeOf(await rekeyValues({ ...editOptions(given), stale: given.on('stale') }), paint),
};
