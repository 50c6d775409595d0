import { namesSecret, wordsOfName, type Model } from '@overmodel/model';
import { spellingsIn, type FormatName, type Scalar } from '@overmodel/render';
import { getOrAdd, partitionPoint, type Span } from '@overmodel/text';
import { findWord, keyBefore, likelyPlaces, parsedPlaces, withoutRemarks, type ValuePlace } from '../masking/places';

/** A span of a file that a tag can stand for. */
export interface Candidate extends Span {
  readonly name: string;
}

/** The model's values, by each way in which the file's format may spell them. */
export type Owners = ReadonlyMap<string, readonly Scalar[]>;

export function scalarsOf(model: Model): Scalar[] {
  const given = [...model.variables.values()].filter(({ name, winner }) => winner ?? model.metadata.get(name)?.env);
  const found = given.map(({ name }) => ({ ...model.lookup(name), name }));
  return found.filter((value) => value.kind === 'scalar').filter(({ text }) => text);
}

export function ownersIn(model: Model, format: FormatName): Owners {
  const owners = new Map<string, Scalar[]>();
  for (const value of scalarsOf(model))
    for (const spelling of new Set([value.text.trimEnd(), ...spellingsIn(format, value)]))
      getOrAdd(owners, spelling, () => []).push(value);
  return owners;
}

/** How many words at their ends a key and a name share, and a little for each other word. */
export function likeness(key: readonly string[], name: readonly string[]): number {
  let shared = 0;
  while (shared < key.length && key.at(-1 - shared) === name.at(-1 - shared)) shared++;
  return shared && shared + name.filter((word) => key.includes(word)).length / (name.length + 1);
}

/** Of several variables with one value, the one that the key speaks for. */
function ownerFor(key: string, values: readonly Scalar[] = []): Scalar | undefined {
  if (values.length < 2) return values[0];
  const ranked = values
    .map((value) => ({ value, score: likeness(wordsOfName(key), wordsOfName(value.name)) }))
    .sort((a, b) => b.score - a.score);
  if (ranked[0]?.score !== ranked[1]?.score) return ranked[0]?.value;
  if (!namesSecret(key)) return undefined;
  const [secret, other] = values.filter((value) => value.secret);
  return other ? undefined : secret;
}

export function occurrences(text: string, word: string): Span[] {
  const spans: Span[] = [];
  for (let at = findWord(text, word); at >= 0; at = findWord(text, word, at + word.length))
    spans.push({ start: at, end: at + word.length });
  return spans;
}

/** The place that holds an offset. `places` are in order. */
export function placeAround<T extends Span>(places: readonly T[], offset: number): T | undefined {
  const place = places[partitionPoint(places, ({ start }) => start <= offset) - 1];
  return place && offset < place.end ? place : undefined;
}

function wholeValues(text: string, parsed: readonly ValuePlace[] | undefined, owners: Owners): Candidate[] {
  // A file in a block scalar has values of its own.
  const likely = likelyPlaces(text).filter((place) => {
    const around = parsed && placeAround(parsed, place.start);
    return !parsed || (around && around.start < place.start && place.end <= around.end);
  });
  return [...(parsed ?? []), ...likely].flatMap(({ start, end, key, reads }) => {
    const value = ownerFor(key, owners.get(text.slice(start, end)) ?? owners.get(reads?.trimEnd() ?? ''));
    return value ? { start, end, name: value.name } : [];
  });
}

/** A secret is tagged wherever it stands. One that is an open value too is told only as the password of a URL. */
function secrets(text: string, parsed: readonly ValuePlace[], owners: Owners): Candidate[] {
  return [...owners].flatMap(([spelling, values]) => {
    const secret = values.filter((value) => value.secret);
    if (!secret.length) return [];
    return occurrences(text, spelling).flatMap(({ start, end }) => {
      const isPassword = text[start - 1] === ':' && text[end] === '@';
      if (!isPassword && (secret.length < values.length || spelling.length < 6)) return [];
      const value = ownerFor(placeAround(parsed, start)?.key ?? keyBefore(text, start), secret);
      return value ? { start, end, name: value.name } : [];
    });
  });
}

const URL_REST = /(?<=\w:\/\/)[^\s"'<>]+/g;
const URL_PART = /(?<=^|[/:@=,])[^/:@=,;&?#]+/g;

/** Left as text, a host that differs between rules would be this environment's in every other. */
function partsOfUrls(text: string, owners: Owners, varies: (name: string) => boolean): Candidate[] {
  return [...withoutRemarks(text).matchAll(URL_REST)].flatMap(({ index, 0: rest }) => {
    const parts = [
      ...rest.matchAll(URL_PART),
      ...rest.matchAll(/(?<=^|@)[^/:@]+:\d+/g),
      ...rest.matchAll(/(?<=^|[.@-])[^./:@-]{3,}(?=[./:-]|$)/g),
    ];
    return parts.flatMap(({ index: at, 0: part }) => {
      const isPort = rest[at - 1] === ':' && /^\d+$/.test(part);
      if (!isPort && !/\D/.test(part)) return [];
      const [value, rival] = (owners.get(part) ?? []).filter(({ name, secret }) => !secret && varies(name));
      if (!value || rival) return [];
      return { start: index + at, end: index + at + part.length, name: value.name };
    });
  });
}

/** In the order of the text, and none inside another. `union` has every layer in it. */
export function candidatesIn(path: string, text: string, owners: Owners, union: Model): Candidate[] {
  const parsed = parsedPlaces(path, text);
  const varies = (name: string): boolean =>
    union.variables.get(name)?.settings.some(({ layer }) => layer.rules.length) ?? false;
  const found = [
    ...wholeValues(text, parsed, owners),
    ...secrets(text, parsed ?? [], owners),
    ...partsOfUrls(text, owners, varies),
  ];
  const candidates: Candidate[] = [];
  for (const candidate of found.sort((a, b) => a.start - b.start || b.end - a.end))
    if (candidate.start >= (candidates.at(-1)?.end ?? 0)) candidates.push(candidate);
  return candidates;
}
