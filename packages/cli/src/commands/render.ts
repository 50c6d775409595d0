import { renderInput, renderToPrint } from '@overmodel/operations';
import { FORMAT_NAMES, type FormatName } from '@overmodel/render';
import { usageError, type Command } from '../terminal/command';
import { TARGET_FLAGS } from '../terminal/flags';

export const renderCommand: Command = {
  name: 'render',
  summary: 'Print targets, or a template from standard input, and write nothing',
  operand: '[TARGET]...',
  flags: [...TARGET_FLAGS, 'format', 'json'],
  formats: ['text', ...FORMAT_NAMES.filter((name) => name !== 'text')],
  examples: [
    ["overmodel render 'k8s/*.yaml' --rule environment=test | kubectl apply -f -", 'Print targets as one YAML stream'],
    ['overmodel render - --format json < body.json', 'Fill in a template, with its values escaped for JSON'],
  ],
  async run({ options, operands, format, all }) {
    const isInput = operands.includes('-');
    if (isInput && operands.length > 1) return usageError('render takes either targets or -', 'Run it once for each.');
    if (!isInput && all('format').length)
      return usageError(
        '--format is for a template from standard input',
        'A target has the format of its name, or of files.yaml.',
      );
    const { report, output } = isInput
      ? renderInput(options, Buffer.concat(await process.stdin.toArray()), format as FormatName)
      : renderToPrint(options, operands);
    return { report, bytes: output };
  },
};
