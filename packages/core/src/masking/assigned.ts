// What a line of any format says of its own secrets.
import { isHarmless, isNamedSecret, isPlaceholder, looksRandom, secretPartsOf } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';

/** Whether a key holds a secret. */
export type KeyTest = (key: string, value: string) => boolean;

/** The value is only looked at, so that it can be the next key too. */
const ASSIGNMENT =
  /(?<![\w.-])([\w.-]{0,100}\w)["']?(?=(?:[ \t]*(=>|:=|[=:>])[ \t]*|[ \t]+)(?:"([^"]*)"|'([^']*)'|([^\s"'<]+))([^]{0,40}))/g;
const LABELLED = /\b(?:key|name)\s*=\s*"([^"]*)"\s+value\s*=\s*"([^"]*)"/gi;

/** A reference, a switch, a size or the start of a block gives nothing away. */
export const saysNothing = (value: string): boolean =>
  (/^(?:\d{0,5}|null|~|[|>][-+]?|[[{].?|[&*!].*)$/.test(value) && !looksRandom(value)) ||
  isHarmless(value) ||
  isPlaceholder(value) ||
  (mayHoldTags(value) && /\{\{|<</.test(value));

/** The values that stand under a secret's key. A sentence such as "token expires soon" has none. */
export function assignedSecretsIn(line: string, isSecretKey: KeyTest = isNamedSecret): string[] {
  const isSecret: KeyTest = (key, value) => !saysNothing(value) && isSecretKey(key, value);
  const labelled = [...line.matchAll(LABELLED)].filter(([, key = '', value = '']) => isSecret(key, value));
  const assigned = [...line.matchAll(ASSIGNMENT)].flatMap((match) => {
    const [, key = '', sign, double, single, bare = '', rest = ''] = match;
    const value = double ?? single ?? bare.replace(/[,;]$/, '');
    const endsThere = !bare || /^\s*(?:$|[#<]|\/\/|-->|\*\/)/.test(rest);
    const startsLine = !/\w/.test(line.slice(Math.max(0, match.index - 200), match.index));
    const isSetting = looksRandom(value) || (endsThere && (sign !== undefined || startsLine));
    return isSetting && isSecret(key, value) ? value : [];
  });
  return [...labelled.map(([, , value = '']) => value), ...assigned];
}

/** Those, and what its form gives away. */
export const likelySecretsInLine = (line: string): string[] => [
  ...assignedSecretsIn(line),
  ...secretPartsOf(line).filter((part) => !saysNothing(part)),
];
