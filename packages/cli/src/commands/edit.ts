import type { EditReport, LayerOptions } from '@overmodel/core';
import { generateSecret, rekeyValues, renameVariable, setValues, unsetValues } from '@overmodel/operations';
import { conclude, decode, error, groupsOf, paintDiff, printable, someOf, type Paint } from '@overmodel/text';
import type { Command, Given, Outcome } from '../terminal/command';
import { OUTPUT_FLAGS } from '../terminal/flags';
import { readSecret } from '../terminal/read-secret';
import { isAssignment, splitAssignment } from '../terminal/usage';

export const EDIT_FLAGS = [
  'model-dir',
  'identity',
  'allow-commands',
  'strict',
  'show-secrets',
  'dry-run',
  ...OUTPUT_FLAGS,
] as const;

const VERBS = { create: 'created', update: 'updated', remove: 'removed' };

export function outcomeOf(report: EditReport, paint: Paint): Outcome {
  const { ok, applied, files, encrypted = [] } = report;
  if (!ok) return { report, text: undefined };
  const diffs = paintDiff(files.map(({ diff }) => diff).join(''), paint);
  const lines = files.map(({ action, file }) => `${applied ? VERBS[action] : `would ${action}`}  ${printable(file)}\n`);
  for (const same of groupsOf(encrypted, ({ file, recipients }) => [file, ...recipients].join('\0'))) {
    const [{ file, recipients }] = same;
    const names = someOf(
      same.map(({ variable }) => variable),
      5,
    );
    lines.push(`${printable(`${names} in ${file}: encrypted for ${recipients.join(', ')}`)}\n`);
  }
  if (!files.length) lines.push('Nothing needs to change\n');
  else if (!applied) lines.push('Dry run: nothing was written\n');
  return { report, text: diffs + lines.join('') };
}

export const usage = (message: string, hint: string): Outcome => ({
  report: conclude([error('usage', message, { hint })]),
});

export const editOptions = ({ options, on, all }: Given): LayerOptions => ({
  ...options,
  dryRun: on('dry-run'),
  file: all('file')[0],
});

async function valuesToSet({ operand, operands, on }: Given, secret: boolean): Promise<[string, string][]> {
  if (!secret) return operands.map(splitAssignment);
  if (on('generate')) return [[operand, generateSecret()]];
  const typed = decode(await readSecret(`${operand} (not shown): `));
  return [[operand, typed?.text.replace(/\r?\n$/, '') ?? '']];
}

export const setCommand: Command = {
  name: 'set',
  summary: 'Give variables values in the layer of the given rules',
  operand: 'NAME=VALUE...',
  flags: ['rule', 'file', 'new', 'secret', 'generate', 'reference', 'config-dir', ...EDIT_FLAGS],
  examples: [
    ['overmodel set api.version=2.10 --rule environment=production', 'Change one value, and no other byte'],
    ['overmodel set db.password --secret --rule environment=production', 'Type a secret, and store it encrypted'],
  ],
  async run(given, { paint }) {
    const { operand, operands, on } = given;
    const secret = Boolean(on('secret') ?? on('generate'));
    // Neither message quotes what was typed, which may be a secret.
    if (secret && (operands.length > 1 || operand.replace(/\[[^[\]]*\]/g, '').includes('=')))
      return usage(
        'With --secret, set takes one name and no value',
        'The value is typed, piped in, or made up with --generate.',
      );
    if (!secret && (on('generate') || !operands.every(isAssignment)))
      return usage('set takes NAME=VALUE', 'For a secret, give NAME and --secret.');
    if (secret && on('reference')) return usage('A secret cannot be a reference', 'Give --secret or --reference.');
    const values = await valuesToSet(given, secret);
    return outcomeOf(
      await setValues({ ...editOptions(given), new: on('new'), reference: on('reference'), secret }, values),
      paint,
    );
  },
};

export const unsetCommand: Command = {
  name: 'unset',
  summary: 'Take variables out of the layer of the given rules',
  operand: 'NAME...',
  flags: ['rule', 'file', 'everywhere', 'config-dir', ...EDIT_FLAGS],
  examples: [['overmodel unset db.host --rule developer=jimmy', 'Go back to the value of the weaker layers']],
  run: async (given, { paint }) =>
    outcomeOf(await unsetValues({ ...editOptions(given), everywhere: given.on('everywhere') }, given.operands), paint),
};

export const renameCommand: Command = {
  name: 'rename',
  summary: 'Rename a variable or a group in the model and in every template',
  operand: 'OLD NEW',
  flags: ['merge', 'config-dir', ...EDIT_FLAGS],
  manyConfigDirs: true,
  examples: [['overmodel rename db.host db.server', 'Change a name, and no output']],
  async run(given, { paint }) {
    const [from = '', to = ''] = given.operands;
    return outcomeOf(await renameVariable({ ...editOptions(given), merge: given.on('merge') }, from, to), paint);
  },
};

export const rekeyCommand: Command = {
  name: 'rekey',
  summary: "Encrypt every age value anew, to today's recipients",
  flags: ['rule', 'stale', 'config-dir', ...EDIT_FLAGS],
  examples: [['overmodel rekey --identity key.txt', 'Follow a change to secrets.recipients']],
  run: async (given, { paint }) =>
    outcomeOf(await rekeyValues({ ...editOptions(given), stale: given.on('stale') }), paint),
};
