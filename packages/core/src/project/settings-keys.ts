import { hintFor, listKey, readerOf, type KeyReader } from '@overmodel/model';
import { error, suggest, warning, type Node, type Pair, type Place, type Problem } from '@overmodel/text';

/** What a table of keys reads. */
export type SettingsOf<Table extends Readonly<Record<string, KeyReader>>> = {
  readonly [Key in keyof Table]?: NonNullable<ReturnType<Table[Key]['read']>>;
};

/** The pairs of a mapping in a settings file. */
export function pairsOf(file: string, { key, line, node }: Pair, problems: Problem[]): readonly Pair[] {
  if (node.kind === 'scalar' || node.kind === 'list') {
    problems.push(error('bad-setting', `${key} has to hold keys with values`, { file, line }));
  }
  return node.kind === 'map' ? node.pairs : [];
}

/** A key whose own keys are read later, by another table. */
export function mappingKey(expected: string): KeyReader<readonly Pair[]> {
  function read(node: Node): readonly Pair[] | undefined {
    if (node.kind === 'map') return node.pairs;
    return node.kind === 'blank' ? [] : undefined;
  }
  return { expected, read };
}

/** A list, or one item without its brackets. */
export const oneOrMoreKey = (expected: string): ReturnType<typeof listKey> =>
  listKey(expected, (text) => (text ? [text] : []));

/** Reads pairs by a table of the keys that they may have. */
export function readKeys<Table extends Readonly<Record<string, KeyReader>>>(
  file: string,
  pairs: readonly Pair[],
  table: Table,
  problems: Problem[],
): SettingsOf<Table> {
  const values = new Map<string, unknown>();
  for (const { key, line, node } of pairs) {
    const reader = readerOf(table, key);
    const value = reader?.read(node);
    if (values.has(key))
      problems.push(warning('duplicate-key', `${key} is set twice; the last one counts`, { file, line }));
    if (!reader) {
      problems.push(
        error('bad-setting', `There is no setting called ${key}`, {
          file,
          line,
          hint: suggest(key, Object.keys(table)),
        }),
      );
    } else if (value === undefined) {
      problems.push(
        error('bad-setting', `${key} has to be ${reader.expected}`, { file, line, hint: hintFor(reader, node) }),
      );
    } else {
      values.set(key, value);
    }
  }
  return Object.fromEntries(values) as SettingsOf<Table>;
}

export const MODE_KEY: KeyReader<number> = {
  expected: 'an octal mode, such as "0600"',
  read(node) {
    if (node.kind !== 'scalar' || !/^(?:0o?)?[0-7]{3,4}$/.test(node.text)) return undefined;
    return parseInt(node.text.replace('o', ''), 8);
  },
};

/** A rule that lists no values allows any. */
export function valuesNotAllowed(
  rule: string,
  given: readonly string[],
  allowed: readonly string[] | undefined,
  place: Place,
): Problem[] {
  if (!allowed) return [];
  const refuse = (value: string): Problem =>
    error('bad-setting', `${value} is not among the values of ${rule}`, { ...place, hint: suggest(value, allowed) });
  return given.filter((value) => !allowed.includes(value)).map(refuse);
}

/** Rule names, each with one value or a list of them. */
export function ruleValuesKey(example: string): KeyReader<ReadonlyMap<string, readonly string[]>> {
  const values = oneOrMoreKey('');
  function read(node: Node): ReadonlyMap<string, readonly string[]> | undefined {
    if (node.kind !== 'map') return undefined;
    const entries = node.pairs.map(({ key, node: given }) => [key, [...new Set(values.read(given))]] as const);
    return entries.length && entries.every(([, all]) => all.length) ? new Map(entries) : undefined;
  }
  return { expected: `rule names, each with a list of values, such as ${example}`, read };
}
