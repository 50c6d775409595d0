/**
 * A `value` key that stands for the variable above it, as in `port: {value: 80}`. Where that variable has a member
 * called `value`, it means that member.
 */
export const OWN_VALUE = Symbol('own value');

/**
 * `value` in the middle of a dotted key. It is a key like any other, unless the variable above it was itself written
 * as `{value: {…}}`.
 */
export const INNER_VALUE = Symbol('inner value');

/** The keys that lead to a variable, each as its file spelled it. A key may hold dots. */
export type KeyPath = readonly (string | typeof OWN_VALUE | typeof INNER_VALUE)[];

export const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);

export const nameBelow = (above: string, key: string): string => (above ? `${above}.${key}` : key);

export const isAtOrBelow = (name: string, outer: string): boolean => name === outer || name.startsWith(`${outer}.`);

/** A key at the top of a file is split at its dots, except at its start and inside brackets: `.level`, `labels[app.io/name]`. */
export function splitKey(key: string): string[] {
  if (key.startsWith('.') && key[1] !== '[') {
    const [first = '', ...rest] = splitKey(key.replace(/^\.+/, ''));
    return [key.slice(0, key.search(/[^.]|$/)) + first, ...rest];
  }
  if (!key.includes('[')) return key.split('.');
  const guarded = key.replace(
    /\.?\[([^[\]]+)\]/g,
    (_all, inner: string, at: number) => (at ? '.' : '') + inner.replaceAll('.', '\0'),
  );
  return guarded.split('.').map((part) => part.replaceAll('\0', '.'));
}

/** The dotted name that a path has unless earlier layers give its `value` keys another meaning. */
export function nameOf(path: KeyPath, above = ''): string {
  let name = above;
  let started = above !== '';
  for (const key of path) {
    if (key === OWN_VALUE) continue;
    name += (started ? '.' : '') + (key === INNER_VALUE ? 'value' : key);
    started = true;
  }
  return name;
}

/** Each start of a dotted name, longest first, and last the empty one. */
export function namesAbove(name: string): string[] {
  const names: string[] = [];
  for (let cut = name.lastIndexOf('.'); cut > 0; cut = name.lastIndexOf('.', cut - 1)) names.push(name.slice(0, cut));
  return name ? [...names, ''] : [];
}
