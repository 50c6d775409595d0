import { notice, type Notice } from '@overmodel/text';

// Helm keeps a dot inside a key with a backslash. Here brackets do that, and a backslash is part of the name.

/** Nothing unless the name has such a dot. */
export function escapedDotHint(name: string): string | undefined {
  if (!name.includes('\\.')) return undefined;
  const keys = name.split(/(?<!\\)\./).map((key) => key.replaceAll('\\.', '.'));
  const spelled = keys.map((key, depth) => (key.includes('.') ? `[${key}]` : `${depth ? '.' : ''}${key}`));
  return `A key with a dot goes in brackets: ${spelled.join('')}`;
}

export function escapedDotNotices(name: string): Notice[] {
  const hint = escapedDotHint(name);
  return hint
    ? [notice('escaped-dot', `In ${name}, the backslash is part of a key, and does not keep the dot in it`, { hint })]
    : [];
}
