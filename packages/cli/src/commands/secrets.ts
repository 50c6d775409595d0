import { listSecrets, type ListedSecret } from '@overmodel/operations';
import { groupsOf, labelOf, plural, printable } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { OUTPUT_FLAGS } from '../terminal/flags';

function describe({ storage, recipients, valueFile }: ListedSecret): string {
  const where = valueFile ? `, in ${valueFile}` : '';
  if (storage === 'plain') return `plain text${where}`;
  if (storage === 'unknown') return valueFile ? `unknown: ${valueFile} is not here` : 'unknown: a program reads it';
  return `${storage} for ${recipients?.join(', ') ?? 'keys that it does not name'}${where}`;
}

function linesOfLayer(secrets: readonly [ListedSecret, ...ListedSecret[]]): string[] {
  const nameOf = ({ variable }: ListedSecret): string => variable ?? '(the whole file)';
  const width = Math.min(40, Math.max(...secrets.map((one) => nameOf(one).length)));
  const [{ file, rules }] = secrets;
  return [`${file} (${labelOf(rules)})`, ...secrets.map((one) => `  ${nameOf(one).padEnd(width)}  ${describe(one)}`)];
}

export const secretsCommand: Command = {
  name: 'secrets',
  summary: 'List each secret by layer: plain or encrypted, and for whom',
  flags: ['key', 'rule', 'model-dir', 'source', 'identity', 'strict', ...OUTPUT_FLAGS],
  examples: [
    ['overmodel secrets', 'See who can read what, without a key'],
    ['overmodel secrets --key ben', 'See what to change when Ben leaves'],
  ],
  run({ options, all }) {
    const [key] = all('key');
    const report = listSecrets({ ...options, key });
    const { ok, secrets, plain } = report;
    if (!ok) return { report };
    const lines = groupsOf(secrets, ({ file, rules }) => [file, ...rules].join('\0')).flatMap(linesOfLayer);
    if (!lines.length) lines.push(key === undefined ? 'The model stores no secret' : 'This key opens no secret');
    if (plain)
      lines.push(`The model also has ${plural(plain, 'secret')} in plain text, which anyone with its files can read`);
    return { report, text: lines.map((line) => `${printable(line)}\n`).join('') };
  },
};
