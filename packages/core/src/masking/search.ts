import { escapedForms } from '@overmodel/render';
import { getOrAdd, urlEncoded } from '@overmodel/text';

export const MASK = '********';

/** Shorter secrets are masked by position only: searching for them would mask half of every text. */
const SHORTEST = 4;
/** So are the switches and ports that a sensitive file makes secret along with everything else in it. */
const COMMONPLACE = /^(?:true|false|null|\d{1,5}|\*+)$/i;
/** Shorter than this, a secret is masked only where it is a word of its own. */
export const UNMISTAKABLE = 8;
const MOST_RECENT = 5000;

/** One command may look for the same secrets under hundreds of rule combinations. */
let recent = new Map<string, readonly string[]>();

function spellingsOf(secret: string): readonly string[] {
  if (recent.size > MOST_RECENT) recent = new Map();
  return getOrAdd(recent, secret, () => spellOut(secret));
}

function spellOut(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const inUrl = encodeURIComponent(secret.toWellFormed());

  return [
    secret,
    ...escapedForms(secret),
    ...[inUrl, urlEncoded(secret)].flatMap((form) => [
      form,
      form.replaceAll('%20', '+'),
      form.replace(/%../g, (code) => code.toLowerCase()),
    ]),
    bytes.toString('base64').replace(/=+$/, ''),
    bytes.toString('base64url'),
    bytes.toString('hex'),
    secret.toUpperCase(),
    secret.toLowerCase(),
  ];
}

/** Masks the secrets that it finds in a text. */
export type Search = (text: string) => string;

/** Each secret, and each line of one, in the escapes and encodings that it is likely to turn up in. */
export function needlesOf(secrets: Iterable<string>, shortest = SHORTEST): Set<string> {
  const pieces = new Set(
    [...secrets].flatMap((secret) => [secret, ...secret.split(/\r?\n/).map((line) => line.trim())]),
  );
  return new Set(
    [...pieces].filter((piece) => piece.trim().length >= shortest && !COMMONPLACE.test(piece)).flatMap(spellingsOf),
  );
}

/** A search in a part of a text. It masks the secrets that start from `from` up to `to`, and the text before `done` is dealt with. */
type Scan = (text: string, from: number, to: number, done: number) => { masked: string; done: number };

export function scanFor(needles: ReadonlySet<string>, shortest = SHORTEST): Scan {
  const lengthsByStart = new Map<string, Set<number>>();
  for (const needle of needles) getOrAdd(lengthsByStart, needle.slice(0, shortest), () => new Set()).add(needle.length);
  return (text, from, to, covered) => {
    const joins = (offset: number): boolean => /^[A-Za-z\d]{2}$/.test(text.slice(offset - 1, offset + 1));
    let masked = '';
    let done = covered;
    for (let at = from; at < to && needles.size; at++) {
      for (const length of lengthsByStart.get(text.slice(at, at + shortest)) ?? []) {
        const isThere = at + length <= text.length && needles.has(text.slice(at, at + length));
        if (!isThere || (length < UNMISTAKABLE && (joins(at) || joins(at + length)))) continue;
        // Secrets that overlap become one mask, so that no tail of one is left.
        if (at >= done) masked += text.slice(done, at) + MASK;
        done = Math.max(done, at + length);
      }
    }
    return { masked: masked + text.slice(done, Math.max(done, to)), done: Math.max(done, to) };
  };
}

export function searchFor(secrets: Iterable<string>, shortest = SHORTEST): Search {
  const scan = scanFor(needlesOf(secrets, shortest), shortest);
  return (text) => scan(text, 0, text.length, 0).masked;
}

/** A secret as it may stand in a file. Of a key, each long line counts too, but not the header that all keys have. */
export function spellingsOfSecret(secret: string): string[] {
  if (!secret.includes('\n')) return [...spellingsOf(secret)];
  return [...spellingsOf(secret), ...secret.split('\n').filter((line) => /^[\w+/=]{20,}$/.test(line))];
}
