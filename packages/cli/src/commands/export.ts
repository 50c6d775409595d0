import { EXPORT_FORMATS, exportModel, type ExportFormat } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { MODEL_FLAGS } from '../terminal/flags';

export const exportCommand: Command = {
  name: 'export',
  summary: 'Print the resolved model',
  flags: [...MODEL_FLAGS, 'config-dir', 'format', 'omit-secrets', 'json'],
  formats: EXPORT_FORMATS,
  examples: [
    ['overmodel export --format yaml --omit-secrets --rule environment=test', 'Print everything but the secrets'],
  ],
  run({ options, format, on }) {
    const report = exportModel(options, format as ExportFormat, on('omit-secrets') ?? false);
    return { report, text: report.text, verbatim: true };
  },
};
