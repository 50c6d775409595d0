const LETTER = 'A-Za-z_\\u00c0-\\u1fff\\u2070-\\ufeef';
const BRACKETS = '\\.?\\[[^\\[\\]\\n]+\\]';
const FIRST = `[\\d${LETTER}@$][\\d${LETTER}$-]*`;
const LATER = `(?:\\.[\\d${LETTER}$@*/-][\\d${LETTER}$@*/:+-]*|${BRACKETS})*`;

const PLAIN_NAME = /^[A-Za-z_][\w-]*(?:\.\w[\w-]*)*$/;
// Between angle brackets a name is narrower, since Erlang's <<1>>, <<$a>>, <<X:8>> and <<X/binary>> are not tags.
const ANGLE_NAME = new RegExp(`^(?![\\d.-]*$|\\$)${FIRST}${LATER}$`);
const CURLY_NAME = new RegExp(`^(?:${FIRST}(?:(?:::?|/)[\\d${LETTER}-]+)*|\\[[^\\[\\]\\n]+\\])${LATER}$`);
const LONGEST_NAME = 2000;

export function isName(text: string, angle: boolean): boolean {
  return text.length <= LONGEST_NAME && (PLAIN_NAME.test(text) || (angle ? ANGLE_NAME : CURLY_NAME).test(text));
}

/** A name that only means something inside a block: `this.x`, `./x`, `../x`, `@root.x`. */
export function isScopedName(text: string, angle: boolean): boolean {
  if (text === '.' || text === '..') return !angle;
  const scope = /^(?:(?:\.\.\/)+|\.\/|this[./]|this(?=\[)|@root\.|@(?:\.\.\/)+)/.exec(text)?.[0];
  if (scope === undefined) return text === '@root';
  const rest = text.slice(scope.length);
  return isName(rest, false) && !(angle && rest.includes('/') && !rest.includes('.'));
}

/** `hosts[0]`, `hosts.[0]` and `hosts["0"]` are all `hosts.0`. */
export function dottedName(name: string): string {
  if (!name.includes('[')) return name;
  return name.replace(/\.?\[(["']?)([^[\]]*)\1\]/g, (_all, _quote, key: string, at: number) => (at ? `.${key}` : key));
}

export interface ScopedName {
  /** How many blocks with a subject `../` leaves. */
  readonly up: number;
  /** What follows that, dotted. The subject is always spelled `this`. */
  readonly name: string;
  /** The name up to its first dot, and after it. */
  readonly head: string;
  readonly tail: string;
}

export function parseScopedName(spelled: string): ScopedName {
  const [, data = '', up = '', rest = ''] = /^(@(?=\.\.\/))?((?:\.\.(?:\/|$))*)(.*)$/s.exec(spelled) ?? [];
  const name = data + dottedName(rest.replace(/^\.\/|^this\//, 'this.').replace(/^\.?$/, 'this'));
  const dot = name.indexOf('.');
  const head = dot < 0 ? name : name.slice(0, dot);
  return { up: Math.ceil(up.length / 3), name, head, tail: name.slice(head.length + 1) };
}
