import type { NonEmpty } from '@overmodel/text';
import { toJson } from '../formats/json';
import { readWhole } from '../values/data';
import { isTrue, parseBoolean, type Found } from '../values/value';
import { truth, type Argument, type Helper } from './helper';

function comparison(usage: string, wanted: boolean): Helper {
  const call = (args: readonly Argument[]): Found => {
    const sides = args
      .map((arg) => arg())
      .map((side) => (side.kind === 'list' || side.kind === 'group' ? readWhole(side) : side));
    for (const side of sides) if (side.kind === 'failed' || side.kind === 'missing') return side;
    const asBoolean = sides.some((side) => side.kind === 'scalar' && side.typing === 'boolean');
    const [a, b] = sides.map((side) => {
      if (side.kind === 'scalar') return asBoolean ? (parseBoolean(side.text) ?? side.text) : side.text;
      return side.kind === 'items' || side.kind === 'entries' ? toJson(side) : undefined;
    });
    return truth((a === b) === wanted);
  };
  return { usage, least: 2, most: 2, acceptsUnset: true, call };
}

/** Gives `answer` at the first argument whose truth is `stopAt`, and the opposite if there is none. */
function logical(usage: string, most: number, stopAt: boolean, answer: boolean): Helper {
  const call = (args: readonly Argument[]): Found => {
    for (const arg of args) {
      const found = arg();
      if (found.kind === 'failed' || found.kind === 'missing') return found;
      if (isTrue(found) === stopAt) return truth(answer);
    }
    return truth(!answer);
  };
  return { usage, least: 1, most, acceptsUnset: true, call };
}

function firstSet([first, ...fallbacks]: NonEmpty<Argument>): Found {
  return fallbacks.reduce((found, fallback) => (found.kind === 'unset' ? fallback() : found), first());
}

/** A `null` that is data is a value. */
function optional([arg]: NonEmpty<Argument>): Found {
  const given = arg();
  const found = (given.kind === 'scalar' && given.ifOptional) || given;
  return found.kind === 'unset' && !found.isNull ? { ...found, isLeftOut: true } : found;
}

export const CONDITION_HELPERS: readonly Helper[] = [
  { usage: 'optional NAME', least: 1, most: 1, call: optional },
  { usage: 'default NAME FALLBACK', least: 2, most: Infinity, acceptsUnset: true, call: firstSet },
  comparison('eq A B', true),
  comparison('ne A B', false),
  logical('and A B', Infinity, false, false),
  logical('or A B', Infinity, true, true),
  logical('not A', 1, true, false),
];
