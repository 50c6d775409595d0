import { once } from '@overmodel/text';
import type { Command } from '../terminal/command';

const server = once((): typeof import('@overmodel/lsp') => require('@overmodel/lsp'));

export const lspCommand: Command = {
  name: 'lsp',
  summary: 'Serve an editor: problems, completion, values on hover, and rename',
  flags: ['stdio', 'clientProcessId'],
  examples: [['overmodel lsp --stdio', 'What an editor starts']],
  // The server ends the process itself.
  run: () => new Promise(() => server().serve()),
};
