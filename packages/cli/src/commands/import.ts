import { importCopies, importPatterns } from '@overmodel/operations';
import type { Paint } from '@overmodel/text';
import { usageError, type Command, type Given, type Outcome } from '../terminal/command';
import { EDIT_FLAGS } from '../terminal/flags';
import { editOptions, outcomeOf } from './editing';
import { importText } from './import-report';

async function byCopies(given: Given, paint: Paint): Promise<Outcome> {
  const texts = given.all('copy');
  if (given.operands.length > 1 || given.all('as').length || given.all('exclude').length)
    return usageError(
      'With --copy, import takes one target, and neither --as nor --exclude',
      'See: overmodel help import',
    );
  if (!texts.every((text) => /^[^:]*:./.test(text)))
    return usageError(
      '--copy takes RULES:FILE',
      'Write it as --copy environment=dev:config.dev.json, or :FILE for no rules.',
    );
  const copies = texts.map((text) => ({
    rules: text.slice(0, text.indexOf(':')).split(',').filter(Boolean),
    file: text.slice(text.indexOf(':') + 1),
  }));
  return outcomeOf(await importCopies(editOptions(given), given.operand, copies), paint);
}

export const importCommand: Command = {
  name: 'import',
  summary: 'Make templates and a model from the config files that you have',
  operand: 'PATTERN...',
  flags: ['as', 'exclude', 'copy', 'config-dir', 'target-dir', 'app', ...EDIT_FLAGS],
  examples: [
    [
      "overmodel import 'services/*/appsettings.{environment}.json'",
      'Take these files under management, where they are',
    ],
    ["overmodel import 'config.{environment}.json' --as config.json", 'Make one file from them'],
    [
      'overmodel import app.conf --copy environment=dev:dev.conf --copy environment=prod:prod.conf',
      'The same from named copies, byte for byte',
    ],
  ],
  async run(given, { paint }) {
    if (given.all('copy').length) return byCopies(given, paint);
    const options = { ...editOptions(given), as: given.all('as')[0], exclude: given.all('exclude') };
    const report = await importPatterns(options, given.operands);
    return { report, text: report.ok ? importText(report) : undefined };
  },
};
