import { generateSecret, setValues } from '@overmodel/operations';
import { decode } from '@overmodel/text';
import { usageError, type Command, type Given } from '../terminal/command';
import { EDIT_FLAGS } from '../terminal/flags';
import { readSecret } from '../terminal/read-secret';
import { isAssignment, splitAssignment } from '../terminal/usage';
import { editOptions, outcomeOf } from './editing';

/** What a Western keyboard gives. */
const TYPEABLE = /^[\t-\r -~\p{L}€£§°´²³¡¿]*$/u;

/** Nothing for binary data. Any bytes can be read as Windows-1252, but as text they would be stored as other bytes. */
async function secretText({ operand, on }: Given): Promise<string | undefined> {
  if (on('generate')) return generateSecret();
  const typed = decode(await readSecret(`${operand} (not shown): `));
  if (!typed || (typed.encoding.name === 'Windows-1252' && !TYPEABLE.test(typed.text))) return undefined;
  return typed.text.replace(/\r?\n$/, '');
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
      return usageError(
        'With --secret, set takes one name and no value',
        'The value is typed, piped in, or made up with --generate.',
      );
    if (!secret && (on('generate') || !operands.every(isAssignment)))
      return usageError('set takes NAME=VALUE', 'For a secret, give NAME and --secret.');
    if (secret && on('reference')) return usageError('A secret cannot be a reference', 'Give --secret or --reference.');
    const options = { ...editOptions(given), new: on('new'), reference: on('reference'), secret };
    if (!secret) return outcomeOf(await setValues(options, operands.map(splitAssignment)), paint);
    const text = await secretText(given);
    if (text === undefined)
      return usageError(
        `The value for ${operand} is not text`,
        'Pipe it through base64. To keep its bytes, save it with `overmodel encrypt`, and name that file in `file` metadata.',
      );
    return outcomeOf(await setValues(options, [[operand, text]]), paint);
  },
};
