import { nearest, parseBoolean } from '@overmodel/render';
import { toPlain, type Node } from '../formats/node';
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
  readonly command?: readonly string[];
  readonly literal?: boolean;
  readonly secret?: boolean;
  /** Unknown keys are kept. */
  readonly [other: string]: unknown;
}

/** How one key of a settings file or of metadata is read. */
export interface KeyReader {
  readonly expected: string;
  readonly choices?: readonly string[];
  read(node: Node): unknown;
}

export function textKey(expected: string, holds: (text: string) => boolean = Boolean): KeyReader {
  return { expected, read: (node) => (node.kind === 'scalar' && holds(node.text) ? node.text : undefined) };
}

export function choiceKey(choices: readonly string[]): KeyReader {
  const read = (node: Node): unknown =>
    node.kind === 'scalar' && choices.includes(node.text.trim()) ? node.text.trim() : undefined;
  return { expected: `one of ${choices.join(', ')}`, choices, read };
}

export const FLAG_KEY: KeyReader = {
  expected: 'true or false',
  read: (node) => (node.kind === 'scalar' ? parseBoolean(node.text.trim()) : undefined),
};

/** A list of plain values. Formats without lists can spell it as JSON, or as `split` reads it. */
export function listKey(expected: string, split?: (text: string) => string[]): KeyReader {
  function read(node: Node): unknown {
    if (node.kind === 'scalar') {
      const items = node.text.startsWith('[') ? parseJson(node.text) : split?.(node.text);
      return Array.isArray(items) && items.length ? items.map(String) : undefined;
    }
    const items = node.kind === 'list' ? node.items : [];
    return items.length && items.every((item) => item.kind === 'scalar') ? items.map((item) => item.text) : undefined;
  }
  return { expected, read };
}

export const ENV_KEY = textKey('the name of an environment variable', (text) => /^[^\s=$]+$/.test(text));
export const COMMAND_KEY = listKey('a list of a program and its arguments, such as [pass, show, db]');

/** "Did you mean" for a key with a fixed choice. */
export function hintFor({ choices = [] }: KeyReader, node: Node): string | undefined {
  const near = node.kind === 'scalar' && nearest(node.text, choices);
  return near ? `Did you mean ${near}?` : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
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

function readSchema(node: Node): unknown {
  const schema = node.kind === 'scalar' ? parseJson(node.text) : toPlain(node);
  return typeof schema === 'boolean' || (schema && typeof schema === 'object' && !Array.isArray(schema))
    ? schema
    : undefined;
}

const LIMIT_KEY = textKey('a number or a duration', (text) => isNumber(text) || isDuration(text));

export const METADATA_KEYS: ReadonlyMap<string, KeyReader> = new Map([
  ['description', textKey('text', () => true)],
  ['type', choiceKey(Object.keys(VALUE_TYPES))],
  ['enum', listKey('a list of the allowed values', splitList)],
  ['pattern', textKey('a regular expression', (text) => compilePattern(text) !== undefined)],
  ['min', LIMIT_KEY],
  ['max', LIMIT_KEY],
  ['schema', { expected: 'a JSON Schema', read: readSchema }],
  ['required', FLAG_KEY],
  ['requiredWhen', textKey('the name of a variable', (text) => /^\S+$/.test(text))],
  ['merge', choiceKey(['append', 'unique', 'replace'])],
  ['env', ENV_KEY],
  ['file', textKey('the path of a file')],
  ['command', COMMAND_KEY],
  ['literal', FLAG_KEY],
  ['secret', FLAG_KEY],
]);
