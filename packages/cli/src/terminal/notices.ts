import { describePlace, getOrAdd, someOf, type Notice } from '@overmodel/text';

/** Each deprecated name has a message of its own. */
const keyOf = ({ code, variable }: Notice): string => (code === 'deprecated' ? `${code} ${variable}` : code);

/** One notice of each code, with a count of the others and where the first few are. */
export function likeOnesOnce(notices: readonly Notice[]): Notice[] {
  const byCode = new Map<string, Notice[]>();
  for (const one of notices) getOrAdd(byCode, keyOf(one), () => []).push(one);
  return [...byCode.values()].flatMap(([first, ...others]) => {
    if (!first || !others.length) return first ?? [];
    const where = others.map((other) =>
      [describePlace(other), other.variable && `(${other.variable})`].filter(Boolean).join(' '),
    );
    const count = `And ${others.length} more like it: ${someOf(where, 5)}${others.length > 5 ? '; --json lists them all' : ''}`;
    return { ...first, hint: `${first.hint}\n${count}` };
  });
}
