import { error, notice, toPlain, type Node, type Notice, type Pair, type Problem } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { hintFor, readerOf } from '../metadata/key-readers';
import { FORMERLY_FREE_KEYS, IGNORED_HINT, METADATA_KEYS, type Metadata } from '../metadata/metadata';
import { splitKey, type KeyPath } from '../names/key-path';
import type { Annotation, SourceNode } from './setting';
import { unspacedIn, unspacedNotice, unspacedProblem } from './unspaced-key';

/** The `_metadata` of one variable in one document. */
export interface MetadataBlock {
  readonly name: string;
  readonly path: KeyPath;
  readonly pairs: Pair[];
}

/** Where reading a document puts what it finds wrong or doubtful. */
export interface Findings {
  readonly problems: Problem[];
  readonly notices: Notice[];
}

/** Unknown keys are kept. */
export function readAnnotations(
  { name, path, pairs }: MetadataBlock,
  layer: Layer,
  { problems, notices }: Findings,
): Annotation[] {
  for (const pair of pairs) {
    const { key = '' } = unspacedIn(pair) ?? {};
    if (!readerOf(METADATA_KEYS, key)) continue;
    const [what, place] = [`The metadata key ${key} of ${name || 'this file'}`, { file: layer.file, line: pair.line }];
    if (key === 'secret') problems.push(unspacedProblem(what, place));
    else notices.push(unspacedNotice('ignored-metadata', what, name, place));
  }
  return nest(pairs).flatMap(({ key, line, node }) => {
    if (node.kind === 'null' || node.kind === 'blank') return { name, path, key, value: undefined, node, layer, line };
    const reader = readerOf(METADATA_KEYS, key);
    const value = reader ? reader.read(node) : toPlain(node);
    if (!reader || value !== undefined) return { name, path, key, value, node, layer, line };
    const message = `The metadata key ${key} of ${name || 'this file'} has to be ${reader.expected}`;
    const extras = { file: layer.file, line, hint: hintFor(reader, node), variable: name };
    if (!FORMERLY_FREE_KEYS.includes(key)) problems.push(error('bad-metadata', message, extras));
    else
      notices.push(
        notice('ignored-metadata', `${message}, and is ignored`, {
          ...extras,
          hint: IGNORED_HINT,
        }),
      );
    return [];
  });
}

export function sourceOf({ key, value }: Annotation): SourceNode | undefined {
  const { file, command }: Metadata = { [key]: value };
  return file ? { kind: 'file', path: file } : command && { kind: 'command', argv: command };
}

/** Turns flat keys such as `enum[0]` and `schema.type` into the nodes that YAML would give. */
function nest(pairs: readonly Pair[]): Pair[] {
  const groups = new Map<string, Pair[]>();
  for (const pair of pairs) {
    const [head = '', ...rest] = splitKey(pair.key);
    const earlier = rest.length ? (groups.get(head) ?? []).filter(({ key }) => key) : [];
    groups.set(head, [
      ...earlier,
      { ...pair, key: rest.map((key) => (key.includes('.') ? `[${key}]` : key)).join('.') },
    ]);
  }
  return [...groups].flatMap(([key, group]): Pair | [] => {
    const [first] = group;
    if (!first?.key) return first ? { ...first, key } : [];
    const { line, start, end } = first;
    const inner = nest(group);
    const listed = inner.every((pair, index) => pair.key === String(index));
    const node: Node = listed
      ? { kind: 'list', line, start, end, items: inner.map((pair) => pair.node) }
      : { kind: 'map', line, start, end, pairs: inner };
    return { ...first, key, node };
  });
}
