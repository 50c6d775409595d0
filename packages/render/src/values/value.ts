import type { Finding, Problem } from '@overmodel/text';

/** A declared type, or failing that whether the model quoted the text. It decides what may stand outside quotes. */
export type Typing = 'string' | 'number' | 'boolean' | 'quoted' | 'plain';

export interface Scalar {
  readonly kind: 'scalar';
  readonly name: string;
  readonly text: string;
  readonly typing: Typing;
  readonly secret: boolean;
  /** The model put it in quotes where it need not have. */
  readonly quotedByChoice?: boolean;
  /** Set when the name has children as well as a value. */
  readonly members?: readonly Member[];
  /** Made up, or made from such a value. It is not held to patterns and schemas. */
  readonly standIn?: true;
  /** What `optional` finds, where this stands in for a secret that has no value. */
  readonly ifOptional?: Found;
  /** It was read from bytes that are neither UTF-8 nor UTF-16, and these are they. */
  readonly bytes?: Uint8Array;
  /** It has several lines, and its source had one more line end after them. */
  readonly endedLine?: boolean;
  /** Set by the `json` and `yaml` helpers, whose text is structure and not a string. */
  readonly serializes?: { readonly as: 'json' | 'yaml'; readonly data: Data; readonly step?: string };
  /** Set by the `replace` helper, with which a template may have done its own escaping. */
  readonly replaced?: { readonly original: string; readonly steps: readonly (readonly [from: string, to: string])[] };
  /** Set by the `indent` helper. */
  readonly indents?: { readonly by: number; readonly value: Scalar };
}

export interface List {
  readonly kind: 'list';
  readonly name: string;
  readonly items: readonly Member[];
  /** It is an item of a list, and this list is its `value` key. A loop over it takes its keys. */
  readonly isRecord?: boolean;
  readonly standIn?: true;
  readonly members?: readonly Member[];
}

export interface Group {
  readonly kind: 'group';
  /** Its source is out of reach, so any member that is asked of it is made up like this one. */
  readonly anyMember?: Scalar;
  readonly name: string;
  readonly members: readonly Member[];
}

/** Read on demand, so that a loop does not run the commands or need the keys of members that it never uses. */
export interface Member {
  readonly key: string;
  read(): Found;
}

export type Value = Scalar | List | Group;

/** `unset` is declared without a value; `missing` is not declared at all. */
export interface Absent {
  readonly kind: 'unset' | 'missing';
  readonly name: string;
  /** It is a `null` that is data: where a list or group is written out, it is written too. */
  readonly isNull?: boolean;
  /** It came through `optional`, so the entry that it would be written in is left out. */
  readonly isLeftOut?: boolean;
  describe(): Pick<Finding, 'message' | 'hint'>;
}

export interface Failed {
  readonly kind: 'failed';
  readonly problems: readonly Problem[];
  /** All that is wrong is that the value is not text. This has its `bytes`, for the uses that can take them. */
  readonly binary?: Scalar;
}

export type Found = Value | Absent | Failed;

/** Finds a variable by its dotted name. The empty name is the group of everything. */
export type Lookup = (name: string) => Found;

/** A value with all of its members read. */
export type Data = Scalar | Items | Entries | Null;

export interface Null {
  readonly kind: 'null';
  readonly name: string;
  readonly secret: false;
}

export interface Items {
  readonly kind: 'items';
  readonly name: string;
  readonly secret: boolean;
  readonly items: readonly Data[];
}

export interface Entries {
  readonly kind: 'entries';
  readonly name: string;
  readonly secret: boolean;
  readonly entries: readonly (readonly [key: string, data: Data])[];
}

export function scalar(name: string, text: string, typing: Typing, secret = false): Scalar {
  return { kind: 'scalar', name, text, typing, secret };
}

export function isValue(found: Found): found is Value {
  return found.kind === 'scalar' || found.kind === 'list' || found.kind === 'group';
}

export function nullIn(found: Found): Null | undefined {
  return found.kind === 'unset' && found.isNull ? { kind: 'null', name: found.name, secret: false } : undefined;
}

export const isLeftOut = (found: Found): boolean => found.kind === 'unset' && found.isLeftOut === true;

/** For a use that needs no text. */
export function orBinary(found: Found): Found {
  return (found.kind === 'failed' && found.binary) || found;
}

export function parseBoolean(text: string): boolean | undefined {
  if (/^(?:true|yes|on|y|1)$/i.test(text)) return true;
  return /^(?:false|no|off|n|0)$/i.test(text) ? false : undefined;
}

export function isTrue(found: Found): boolean {
  switch (found.kind) {
    case 'scalar':
      return found.text !== '' && (found.typing === 'string' || parseBoolean(found.text) !== false);
    case 'list':
      return found.items.length > 0;
    case 'group':
      return found.members.length > 0;
    default:
      return false;
  }
}

/** `.length` as JavaScript has it: of a list or a text. */
export function lengthOf(found: Found): Scalar | undefined {
  if (found.kind === 'list') return scalar(found.name, String(found.items.length), 'number');
  return found.kind === 'scalar' ? scalar(found.name, String(found.text.length), 'number', found.secret) : undefined;
}

/** Looks a name up. `x.length` is the length of `x`, unless there is a variable of that name. */
export function lookUpOrMeasure(name: string, lookup: Lookup): Found {
  const found = lookup(name);
  if (found.kind !== 'missing' || !name.endsWith('.length')) return found;
  const whole = lookup(name.slice(0, -'.length'.length));
  return lengthOf(whole) ?? (whole.kind === 'unset' || whole.kind === 'failed' ? whole : found);
}
