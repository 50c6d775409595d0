import { parseBoolean } from '@overmodel/render';
import { isNonEmpty, nearest, parseStrictJson, type Node, type NonEmpty } from '@overmodel/text';

/** How one key of a settings file or of metadata is read. */
export interface KeyReader<Value = unknown> {
  /** It completes "… has to be". */
  readonly expected: string;
  readonly choices?: readonly string[];
  /** Nothing if the node is not what is expected. */
  read(node: Node): Value | undefined;
}

/** A reader for each key of `Settings`. */
export type KeyTable<Settings> = { readonly [Key in keyof Required<Settings>]: KeyReader<NonNullable<Settings[Key]>> };

export function readerOf(table: Readonly<Record<string, KeyReader>>, key: string): KeyReader | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

export function textKey(expected: string, holds: (text: string) => boolean = Boolean): KeyReader<string> {
  return { expected, read: (node) => (node.kind === 'scalar' && holds(node.text) ? node.text : undefined) };
}

export function choiceKey<Choice extends string>(choices: readonly Choice[]): KeyReader<Choice> {
  const read = (node: Node): Choice | undefined =>
    choices.find((choice) => node.kind === 'scalar' && choice === node.text.trim());
  return { expected: `one of ${choices.join(', ')}`, choices, read };
}

export const FLAG_KEY: KeyReader<boolean> = {
  expected: 'true or false',
  read: (node) => (node.kind === 'scalar' ? parseBoolean(node.text.trim()) : undefined),
};

/** A list of plain values. Formats without lists can spell it as JSON, or as `split` reads it. */
export function listKey(expected: string, split?: (text: string) => string[]): KeyReader<NonEmpty<string>> {
  function itemsOf(node: Node): string[] {
    if (node.kind === 'scalar') {
      const items = node.text.startsWith('[') ? parseStrictJson(node.text) : split?.(node.text);
      return Array.isArray(items) ? items.map(String) : [];
    }
    if (node.kind !== 'list' || !node.items.every((item) => item.kind === 'scalar')) return [];
    return node.items.map((item) => item.text);
  }
  function read(node: Node): NonEmpty<string> | undefined {
    const items = itemsOf(node);
    return isNonEmpty(items) ? items : undefined;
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
