import { escapeProperty } from '@overmodel/render';

export const MASK = '********';

/** Shorter than this, a secret is masked only where it is a word of its own. */
const UNMISTAKABLE = 8;

function spellingsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const markup = secret.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return [
    secret,
    JSON.stringify(secret).slice(1, -1),
    escapeProperty(secret),
    markup,
    markup.replaceAll('"', '&quot;'),
    secret.replaceAll("'", "''"),
    secret.replaceAll("'", "'\\''"),
    secret.replace(/[\\"$`]/g, '\\$&'),
    encodeURIComponent(secret.toWellFormed()),
    bytes.toString('base64').replace(/=+$/, ''),
    bytes.toString('base64url'),
    bytes.toString('hex'),
    secret.toUpperCase(),
    secret.toLowerCase(),
  ];
}

/** Each secret, and each line of one, in the escapes and encodings that it is likely to turn up in. */
export function needlesFor(secrets: Iterable<string>, shortest: number): string[] {
  const pieces = [...secrets].flatMap((secret) => [secret, ...secret.split(/\r?\n/).map((line) => line.trim())]);
  const needles = new Set([...new Set(pieces)].filter((piece) => piece.trim().length >= shortest).flatMap(spellingsOf));
  return [...needles].filter((needle) => !/^\*+$/.test(needle));
}

/** Masks every occurrence. Occurrences that overlap become one mask, so that no tail of a secret is left. */
export function maskNeedles(text: string, needles: readonly string[]): string {
  const ranges: [number, number][] = [];
  const isWordAt = (offset: number): boolean => /[A-Za-z\d]/.test(text[offset] ?? '');
  for (const needle of needles) {
    for (let at = text.indexOf(needle); at >= 0; at = text.indexOf(needle, at + needle.length)) {
      const end = at + needle.length;
      const inWord = (isWordAt(at) && isWordAt(at - 1)) || (isWordAt(end - 1) && isWordAt(end));
      if (needle.length >= UNMISTAKABLE || !inWord) ranges.push([at, end]);
    }
  }
  let masked = '';
  let done = 0;
  for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
    if (start >= done) masked += text.slice(done, start) + MASK;
    done = Math.max(done, end);
  }
  return masked + text.slice(done);
}
