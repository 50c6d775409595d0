import { LIMITS, urlEncoded } from '@overmodel/text';
import type { Found, Value } from '../values/value';
import { derive, onText, onValues, tooLong, wrongArgument, type Helper } from './helper';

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

const REPLACE = onText('replace TEXT OLD NEW', replace);

/** It remembers its steps, so that a format can tell the escaping that a template did itself. */
function replaceAndRemember(text: Value, from: Value, to: Value): Found {
  const result = REPLACE.call([() => text, () => from, () => to]);
  if (
    result.kind !== 'scalar' ||
    text.kind !== 'scalar' ||
    from.kind !== 'scalar' ||
    to.kind !== 'scalar' ||
    !from.text
  )
    return result;
  const { original, steps } = text.replaced ?? { original: text.text, steps: [] };
  return { ...result, replaced: { original, steps: [...steps, [from.text, to.text]] } };
}

export const capitalized = (text: string): string => text.replace(/^./u, (first) => first.toUpperCase());

export const TEXT_HELPERS: readonly Helper[] = [
  onText('upper TEXT', (text) => text.toUpperCase()),
  onText('lower TEXT', (text) => text.toLowerCase()),
  onText('capitalize TEXT', capitalized),
  onValues(REPLACE.usage, 3, 3, replaceAndRemember),
  onText('trim TEXT', (text) => text.trim()),
  {
    ...onText('concat A B', (...texts) =>
      texts.reduce((sum, { length }) => sum + length, 0) > LIMITS.valueLength ? undefined : texts.join(''),
    ),
    least: 1,
    most: Infinity,
  },
  onText('urlencode TEXT', urlEncoded),
  onValues('indent TEXT SPACES', 2, 2, indent),
  onValues('raw VALUE', 1, 1, (value) => value),
];
