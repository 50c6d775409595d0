// A line that was commented out may hold a secret that no variable has any more.
import { isDistinctive, looksRandom, namesSecret } from '@overmodel/model';
import { assignedSecretsIn, likelySecretsInLine, type KeyTest } from './assigned';
import { MASK } from './search';

const REMARK = /(?:^[-+ ]?|\s)(?:#|\/\/|\/\*|;|<!--|-- )(.*)/;

/** "was Kiwi77plum", on a line that speaks of a secret. */
function randomWordsIn(line: string, remark: string, isSecretKey?: KeyTest): string[] {
  const words = [...remark.matchAll(/(\b(?:was|old|before|previously):? +)?["'`(]?([^\s"'`()=:]{8,})/gi)]
    .map(([, lead, word = '']) => ({ lead, word: word.replace(/[.,;]$/, '') }))
    .filter(
      ({ lead, word }) =>
        looksRandom(word) && (lead !== undefined || /^(?=.*\d[A-Za-z])(?=.*[A-Z])(?=.*[a-z])[^/]*$/.test(word)),
    );
  const keys = words.length ? (line.match(/[\w.-]+/g) ?? []) : [];
  return keys.some((key) => namesSecret(key) || isSecretKey?.(key, '')) ? words.map(({ word }) => word) : [];
}

/** The likely secrets in the comment of one line. A plain word counts only under one of the given keys. */
export function secretsInRemark(line: string, isSecretKey?: KeyTest): string[] {
  const remark = REMARK.exec(line)?.[1];
  if (!remark) return [];
  const found = [...likelySecretsInLine(remark).filter(isDistinctive), ...randomWordsIn(line, remark, isSecretKey)];
  return isSecretKey ? [...found, ...assignedSecretsIn(remark, isSecretKey)] : found;
}

export const maskRemarks = (diff: string): string =>
  diff.replace(/^.+$/gm, (line) => secretsInRemark(line).reduce((rest, secret) => rest.replaceAll(secret, MASK), line));
