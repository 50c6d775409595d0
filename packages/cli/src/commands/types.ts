import { generateTypes } from '../operations/types';
import { openWorkspace } from '../project/workspace';
import { MODEL_FLAGS } from '../terminal/flags';
import type { Command } from './command';

export const typesCommand: Command = {
  name: 'types',
  summary: 'Print TypeScript types for the model',
  flags: [...MODEL_FLAGS, 'config-dir', 'json'],
  examples: [['overmodel types > config.d.ts', 'Get a Config type for the library']],
  run({ options }) {
    const report = generateTypes(openWorkspace(options));
    return { report, text: report.text, verbatim: true };
  },
};
