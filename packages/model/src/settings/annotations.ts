import { error, toPlain, type Node, type Pair, type Problem } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { hintFor, readerOf } from '../metadata/key-readers';
import { METADATA_KEYS, type Metadata } from '../metadata/metadata';
import { topLevelKeys, type Annotation, type SourceNode } from './setting';

/** The metadata that one layer gives one variable. Unknown keys are kept. */
export function readAnnotations(name: string, pairs: readonly Pair[], layer: Layer, problems: Problem[]): Annotation[] {
  return nest(pairs).flatMap(({ key, line, node }) => {
    if (node.kind === 'null' || node.kind === 'blank') return { name, key, value: undefined, layer, line };
    const reader = readerOf(METADATA_KEYS, key);
    const value = reader ? reader.read(node) : toPlain(node);
    if (!reader || value !== undefined) return { name, key, value, layer, line };
    const extras = { file: layer.file, line, hint: hintFor(reader, node), variable: name };
    problems.push(error('bad-metadata', `The metadata key ${key} of ${name} has to be ${reader.expected}`, extras));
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
    const [head = '', ...rest] = topLevelKeys(pair.key).split('.');
    const earlier = rest.length ? (groups.get(head) ?? []).filter(({ key }) => key) : [];
    groups.set(head, [...earlier, { ...pair, key: rest.join('.') }]);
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
