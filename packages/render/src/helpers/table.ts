import { COLLECTION_HELPERS } from './collections';
import { CONDITION_HELPERS } from './conditions';
import type { Helper } from './helper';
import { TEXT_HELPERS } from './text';

const ALL = [...CONDITION_HELPERS, ...TEXT_HELPERS, ...COLLECTION_HELPERS];

export const HELPERS: ReadonlyMap<string, Helper> = new Map(
  ALL.map((helper) => [helper.usage.replace(/ .*/, ''), helper]),
);
