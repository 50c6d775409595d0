import { BYTE_HELPERS } from './bytes';
import { COLLECTION_HELPERS } from './collections';
import { CONDITION_HELPERS } from './conditions';
import { nameIn, type Helper } from './helper';
import { NUMBER_HELPERS } from './numbers';
import { TEXT_HELPERS } from './text';

const ALL = [...CONDITION_HELPERS, ...TEXT_HELPERS, ...BYTE_HELPERS, ...NUMBER_HELPERS, ...COLLECTION_HELPERS];

/** To 2.0.0, `<<split here>>` was text. So between angle brackets, a call of any other helper is a tag only if it works as one. */
export const FIRST_HELPERS: readonly string[] =
  'default eq ne and or not upper lower replace join json yaml base64 urlencode indent raw'.split(' ');

/** To 2.1.0, a call of these between angle brackets was text. So it is a tag only in a project with `requires`. */
export const NEWEST_HELPERS: readonly string[] = ['optional', 'capitalize'];

export const HELPERS: ReadonlyMap<string, Helper> = new Map(ALL.map((helper) => [nameIn(helper.usage), helper]));
