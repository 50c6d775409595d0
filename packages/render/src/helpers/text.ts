import { LIMITS, type NonEmpty } from '@overmodel/text';
import { orBinary, type Found, type Value } from '../values/value';
import { derive, onText, onValues, tooLong, wrongArgument, type Argument, type Helper } from './helper';

function indent(first: Value, second: Value): Found {
  // Helm puts the width first.
  const [value, width] =
    first.name === '' && first.kind === 'scalar' && first.typing === 'plain' ? [second, first] : [first, second];
  if (value.kind !== 'scalar' || width.kind !== 'scalar' || !/^\d{1,3}$/.test(width.text)) {
    return wrongArgument('indent needs a text and a number of spaces', 'Write it as: indent (yaml NAME) 4');
  }
  const by = Number(width.text);
  const lines = value.text.split('\n');
  if (lines.length * by > LIMITS.valueLength) return tooLong('indent');
  const text = derive('indent', [value], lines.map((line) => line && ' '.repeat(by) + line).join('\n'));
  return text.kind === 'failed' ? text : { ...text, indents: { by, value } };
}

function replace(text: string, from: string, to: string): string | undefined {
  if (from === '') return text;
  const between = text.split(from);
  return between.length * (to.length - from.length) > LIMITS.valueLength ? undefined : between.join(to);
}

function urlencode(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

const ENCODE_TEXT = onText('base64 TEXT', (text) => Buffer.from(text).toString('base64'));

/** It encodes what the value's source held: bytes that are no text, or the final line end that a key file needs. */
function base64([arg]: NonEmpty<Argument>): Found {
  const found = orBinary(arg());
  if (found.kind !== 'scalar') return ENCODE_TEXT.call([() => found]);
  const { bytes, text, endedLine } = found;
  return derive(
    'base64',
    [found],
    Buffer.from(bytes ?? Buffer.from(endedLine ? `${text}\n` : text)).toString('base64'),
  );
}

export const TEXT_HELPERS: readonly Helper[] = [
  onText('upper TEXT', (text) => text.toUpperCase()),
  onText('lower TEXT', (text) => text.toLowerCase()),
  onText('replace TEXT OLD NEW', replace),
  { ...ENCODE_TEXT, call: base64 },
  onText('urlencode TEXT', urlencode),
  onValues('indent TEXT SPACES', 2, 2, indent),
  onValues('raw VALUE', 1, 1, (value) => value),
];
