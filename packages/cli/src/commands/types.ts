import { generateTypes } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { MODEL_FLAGS } from '../terminal/flags';

export const typesCommand: Command = {
  name: 'types',
  summary: 'Print TypeScript types for the model',
  flags: [...MODEL_FLAGS, 'config-dir', 'json'],
  examples: [['overmodel types > config.d.ts', 'Get a Config type for the library']],
  run({ options }) {
    const report = generateTypes(options);
    return { report, text: report.text, verbatim: true };
  },
};
