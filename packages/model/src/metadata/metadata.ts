import { fromPlain, parseStrictJson, toPlain, type MapNode, type Node, type NonEmpty } from '@overmodel/text';
import {
  choiceKey,
  COMMAND_KEY,
  ENV_KEY,
  FLAG_KEY,
  listKey,
  textKey,
  type KeyReader,
  type KeyTable,
} from './key-readers';
import { compilePattern } from './pattern';
import { isDuration, isNumber, splitList, VALUE_TYPES, type TypeName } from './value-types';

export interface Metadata {
  readonly description?: string;
  readonly type?: TypeName;
  readonly enum?: readonly string[];
  readonly pattern?: string;
  readonly min?: string;
  readonly max?: string;
  readonly schema?: object | boolean;
  readonly required?: boolean;
  readonly requiredWhen?: string;
  readonly merge?: 'append' | 'unique' | 'replace' | 'reset';
  /** The keys that name an item of the list. */
  readonly mergeBy?: NonEmpty<string>;
  /** What names the items that this layer takes out. */
  readonly remove?: readonly Node[];
  readonly env?: string;
  readonly file?: string;
  readonly command?: NonEmpty<string>;
  readonly literal?: boolean;
  readonly secret?: boolean;
  readonly verbatim?: boolean;
  /** What to set in every member. */
  readonly each?: MapNode;
  /** How to parse what `file` or `command` gives, and which part of it to take. */
  readonly format?: string;
  readonly select?: string;
  /** At the root of a document: the rules that it is a layer of. */
  readonly rules?: MapNode;
  /** At the root of a document: what has to hold for it to count. */
  readonly when?: string;
  /** Those of one layer. The checks of all layers add up, so they are read from the annotations. */
  readonly checks?: readonly Node[];
  readonly final?: boolean;
  /** What to use instead, or `true`. */
  readonly deprecated?: string;
}

function readSchema(node: Node): object | boolean | undefined {
  const schema = node.kind === 'scalar' ? parseStrictJson(node.text) : toPlain(node);
  if (typeof schema === 'boolean') return schema;
  return schema && typeof schema === 'object' && !Array.isArray(schema) ? schema : undefined;
}

/** Formats without lists can spell it as JSON. */
function readRemoved(node: Node): readonly Node[] | undefined {
  const data = node.kind === 'scalar' ? parseStrictJson(node.text) : undefined;
  const list = Array.isArray(data) ? fromPlain(data) : node;
  return list.kind === 'list' && list.items.every(({ kind }) => kind === 'scalar' || kind === 'map')
    ? list.items
    : undefined;
}

/** One check needs no list around it. */
function readChecks(node: Node): readonly Node[] {
  const data = node.kind === 'scalar' && node.text.startsWith('[') ? parseStrictJson(node.text) : undefined;
  const list = Array.isArray(data) ? fromPlain(data) : node;
  if (list.kind !== 'list') return [node];
  const { line, start, end } = node;
  return list === node ? list.items : list.items.map((item) => ({ ...item, line, start, end }));
}

const mapKey = (expected: string): KeyReader<MapNode> => ({
  expected,
  read: (node) => (node.kind === 'map' ? node : undefined),
});

const LIMIT_KEY = textKey('a number or a duration', (text) => isNumber(text) || isDuration(text));

export const METADATA_KEYS: KeyTable<Metadata> = {
  description: textKey('text', () => true),
  type: choiceKey(Object.keys(VALUE_TYPES) as TypeName[]),
  enum: listKey('a list of the allowed values', splitList),
  pattern: textKey('a regular expression', (text) => compilePattern(text) !== undefined),
  min: LIMIT_KEY,
  max: LIMIT_KEY,
  schema: { expected: 'a JSON Schema', read: readSchema },
  required: FLAG_KEY,
  requiredWhen: textKey('the name of a variable', (text) => /^\S+$/.test(text)),
  merge: choiceKey(['append', 'unique', 'replace', 'reset']),
  mergeBy: listKey('the key that names an item, or a list of such keys', splitList),
  remove: { expected: 'a list of the items to take out', read: readRemoved },
  env: ENV_KEY,
  file: textKey('the path of a file'),
  command: COMMAND_KEY,
  literal: FLAG_KEY,
  secret: FLAG_KEY,
  verbatim: FLAG_KEY,
  each: mapKey('the values to set in every member, such as {timeout: 9}'),
  format: textKey('json, yaml or env'),
  select: textKey('a dotted name, such as data.data'),
  rules: mapKey('rules with their values, such as {environment: production}'),
  when: textKey('the name of a variable, or an expression', (text) => text.trim() !== ''),
  checks: { expected: 'a list of expressions', read: readChecks },
  final: FLAG_KEY,
  deprecated: textKey('text that says what to use instead', () => true),
};

/** Those of the keys below that 2.1.0 did not know. */
export const NEWEST_KEYS = ['mergeBy', 'remove', 'when', 'checks', 'final', 'deprecated'] as const;

/** Models of earlier releases could use these keys for notes of their own, so a value that does not fit is no error. */
export const FORMERLY_FREE_KEYS: readonly string[] = [
  'verbatim',
  'each',
  'format',
  'select',
  'rules',
  ...NEWEST_KEYS,
] satisfies (keyof Metadata)[];

export const IGNORED_HINT =
  "Correct it, or rename it if it is a note of your own. It is an error where overmodel.yaml has `requires: '2.2'`.";
