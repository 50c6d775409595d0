import { parseStrictJson, toPlain, type Node, type NonEmpty } from '@overmodel/text';
import { choiceKey, COMMAND_KEY, ENV_KEY, FLAG_KEY, listKey, textKey, type KeyTable } from './key-readers';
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
  readonly merge?: 'append' | 'unique' | 'replace';
  readonly env?: string;
  readonly file?: string;
  readonly command?: NonEmpty<string>;
  readonly literal?: boolean;
  readonly secret?: boolean;
}

export function compilePattern(pattern: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(pattern, flags);
    } catch {
      // Unicode mode refuses harmless escapes such as \-, so the pattern is tried without it too.
    }
  }
  return undefined;
}

function readSchema(node: Node): object | boolean | undefined {
  const schema = node.kind === 'scalar' ? parseStrictJson(node.text) : toPlain(node);
  if (typeof schema === 'boolean') return schema;
  return schema && typeof schema === 'object' && !Array.isArray(schema) ? schema : undefined;
}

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
  merge: choiceKey(['append', 'unique', 'replace']),
  env: ENV_KEY,
  file: textKey('the path of a file'),
  command: COMMAND_KEY,
  literal: FLAG_KEY,
  secret: FLAG_KEY,
};
