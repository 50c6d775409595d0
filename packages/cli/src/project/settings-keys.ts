import { hintFor, type KeyReader, type Pair } from '@overmodel/model';
import { error, suggest, warning, type Problem } from '@overmodel/render';

/** The pairs of a mapping in a settings file. */
export function pairsOf(file: string, { key, line, node }: Pair, problems: Problem[]): readonly Pair[] {
  if (node.kind === 'scalar' || node.kind === 'list') {
    problems.push(error('bad-setting', `${key} has to hold keys with values`, { file, line }));
  }
  return node.kind === 'map' ? node.pairs : [];
}

/** Reads pairs by a table of the keys that they may have. The caller knows the shape that its table gives. */
export function readKeys<T>(
  file: string,
  pairs: readonly Pair[],
  table: ReadonlyMap<string, KeyReader>,
  problems: Problem[],
): Partial<T> {
  const values = new Map<string, unknown>();
  for (const { key, line, node } of pairs) {
    const reader = table.get(key);
    const value = reader?.read(node);
    if (values.has(key))
      problems.push(warning('duplicate-key', `${key} is set twice; the last one counts`, { file, line }));
    if (!reader) {
      problems.push(
        error('bad-setting', `There is no setting called ${key}`, {
          file,
          line,
          hint: suggest(key, [...table.keys()]),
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
  return Object.fromEntries(values) as Partial<T>;
}
