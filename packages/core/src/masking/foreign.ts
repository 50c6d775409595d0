// A file on disk, or a template, may hold secrets that the model has never had.
import { isDistinctive, isNamedSecret, namesSecret } from '@overmodel/model';
import { getOrAdd, lineCounter, type Span } from '@overmodel/text';
import { likelySecretsInLine, saysNothing } from './assigned';
import { parsedPlaces, withoutRemarks, type ValuePlace } from './places';
import { MASK } from './search';

const PRIVATE_KEY = /(?<=-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY[A-Z ]{0,6}-----)[^]*?(?=-----END |$)/g;

/** By the format's own reader, which knows nested keys, values of several lines, and `{name: DB_PASSWORD, value: …}`. */
export function secretSpansIn(path: string, text: string): Span[] {
  const places = parsedPlaces(path, text) ?? [];
  const isLabel = (place: ValuePlace | undefined): boolean => /(?:^|\.)(?:name|key)$/.test(place?.key ?? '');
  const isValue = (place: ValuePlace | undefined): boolean => /(?:^|\.)value$/.test(place?.key ?? '');
  const named = places.filter((place, index) => {
    const { key, reads = '' } = place;
    const labels = [places[index - 1], places[index + 1]].filter((one) => isLabel(one) && one?.parent === place.parent);
    const isLabelled = isValue(place) && labels.some((one) => namesSecret(one?.reads ?? ''));
    return (isLabelled || isNamedSecret(key, reads)) && !saysNothing(reads);
  });
  const keys = [...text.matchAll(PRIVATE_KEY)].map(({ index, 0: body }) => ({
    start: index,
    end: index + body.length,
  }));
  return [...named, ...keys];
}

/** Gives a function that masks the likely secrets of one line of this text, in that line as it is about to be shown. */
export function foreignMask(path: string, text: string): (index: number, shown: string) => string {
  const lineOf = lineCounter(text);
  const byLine = new Map<number, string[]>();
  for (const { start, end } of secretSpansIn(path, text).sort((a, b) => a.start - b.start)) {
    const first = lineOf(start) - 1;
    for (const [offset, piece] of text.slice(start, end).split('\n').entries())
      getOrAdd(byLine, first + offset, () => []).push(piece.trim());
  }
  // The last one, since a password may be spelled like its key, or like the user before it.
  const hide = (line: string, secret: string): string => {
    const at = secret ? line.lastIndexOf(secret) : -1;
    if (secret.length >= 8 && isDistinctive(secret)) return line.replaceAll(secret, MASK);
    return at < 0 ? line : line.slice(0, at) + MASK + line.slice(at + secret.length);
  };
  return (index, shown) => {
    const secrets = new Set([...(byLine.get(index) ?? []), ...likelySecretsInLine(withoutRemarks(shown).trimEnd())]);
    return [...secrets].sort((a, b) => b.length - a.length).reduce(hide, shown);
  };
}
