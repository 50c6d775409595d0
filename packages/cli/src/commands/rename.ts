import { renameVariable } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { EDIT_FLAGS } from '../terminal/flags';
import { editOptions, outcomeOf } from './editing';

export const renameCommand: Command = {
  name: 'rename',
  summary: 'Rename a variable or a group in the model and in every template',
  operand: 'OLD NEW',
  flags: ['merge', 'follow', 'config-dir', ...EDIT_FLAGS],
  manyConfigDirs: true,
  examples: [['overmodel rename db.host db.server', 'Change a name, and no output']],
  async run(given, { paint }) {
    const [from = '', to = ''] = given.operands;
    return outcomeOf(
      await renameVariable({ ...editOptions(given), merge: given.on('merge'), follow: given.on('follow') }, from, to),
      paint,
    );
  },
};
