import { isDistinctive } from '@overmodel/model';
import { likelySecretsInLine } from './assigned';
import { searchFor } from './search';

/** What a program said when it failed on a file. It may quote a `known` secret, or any part of a secret file. */
export function maskedFailure(output: string, known: Iterable<string>, secretFile = ''): string {
  const lines = secretFile.split(/\r?\n/).map((line) => line.trim());
  const values = lines.map((line) => line.replace(/^[^:=]*[:=]\s*["']?|["',]+$/g, ''));
  const words = secretFile.match(/[^\s"',:=]+/g) ?? [];
  const likely = output.split(/\r?\n/).flatMap(likelySecretsInLine);
  return searchFor([...known, ...lines, ...values, ...words.filter(isDistinctive), ...likely])(output);
}
