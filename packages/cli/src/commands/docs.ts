import { DOCS_FORMATS, generateDocs } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { MODEL_FLAGS } from '../terminal/flags';

export const docsCommand: Command = {
  name: 'docs',
  summary: 'Document the variables as a table, a web page or an example env file',
  flags: [...MODEL_FLAGS, 'config-dir', 'format', 'json'],
  formats: DOCS_FORMATS,
  examples: [
    ['overmodel docs > VARIABLES.md', 'Document the model'],
    ['overmodel docs --format html > config.html', 'Make one page for those who use no terminal'],
    ['overmodel docs --format env > .env.example', 'List what `overmodel run` sets'],
  ],
  run({ options, format }) {
    const report = generateDocs(options, format as (typeof DOCS_FORMATS)[number]);
    return { report, text: report.text, verbatim: true };
  },
};
