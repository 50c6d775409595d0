import { dottedName, error, LIMITS, warning, type Place, type Problem } from '@overmodel/render';
import { toPlain, type MapNode, type Node, type Pair } from '../formats/node';
import type { Layer } from '../layers/find';
import { hintFor, METADATA_KEYS } from './metadata';

/** Where a variable's value comes from when its metadata names a file or a command. */
export interface SourceNode {
  readonly kind: 'source';
  readonly file?: string;
  readonly command?: readonly string[];
}

/** What one layer says of one variable's value. A `map` only declares the name. */
export interface Setting {
  readonly name: string;
  /** The name with a NUL for each dot that lies inside one key, as in `app.kubernetes.io/name`. */
  readonly keys: string;
  readonly layer: Layer;
  readonly line: number;
  readonly node: Node | SourceNode;
  /** It was spelled with `.value` after this group's name, which is left out unless the group has such a member. */
  readonly throughValueOf?: string;
}

export interface Annotation {
  readonly name: string;
  readonly key: string;
  /** Nothing takes the key away. */
  readonly value: unknown;
  readonly layer: Layer;
  readonly line: number;
}

/** One document of a layer, flattened to dotted names. */
export interface Flattened {
  readonly settings: readonly Setting[];
  readonly annotations: readonly Annotation[];
}

const METADATA = /(?:^|\.)_metadata(?:\.|$)/;
const DECLARED: MapNode = { kind: 'map', line: 0, pairs: [] };

/** The layer wrote a mapping here, be it empty or keyed by numbers. */
export function spellsGroup({ node }: Setting): boolean {
  return node.kind === 'map' && node !== DECLARED;
}

export function placeOfSetting({ layer, line }: Setting | Annotation): Place {
  return line ? { file: layer.file, line } : { file: layer.file };
}

export function describePlace({ file, line }: Place): string {
  return line ? `${file}:${line}` : (file ?? '');
}

/** Brackets keep a key whole: `hosts[0]`, `labels[app.kubernetes.io/name]`. */
function topLevelKeys(key: string): string {
  if (!key.includes('[')) return key;
  return key.replace(
    /\.?\[([^[\]]+)\]/g,
    (_all, inner: string, at: number) => (at ? '.' : '') + inner.replaceAll('.', '\0'),
  );
}

/** Flattens a document, or with `under` one item of a list. */
export function flatten(root: Node, layer: Layer, problems: Problem[], under = ''): Flattened {
  const settings: Setting[] = [];
  const valued = new Map<string, number>();
  const metadata = new Map<string, Pair[]>();

  let throughValueOf: string | undefined;

  function duplicate(name: string, line: number, earlier: number): void {
    if (!line) return;
    const message = `${name.replaceAll('\0', '.')} is set twice in this file; line ${earlier} is ignored`;
    problems.push(warning('duplicate-key', message, { file: layer.file, line, hint: 'Remove one of the two.' }));
  }

  function set(keys: string, line: number, node: Node | SourceNode): void {
    const name = keys.includes('\0') ? keys.replaceAll('\0', '.') : keys;
    if (name.length > LIMITS.depth && keys.split('.').length > LIMITS.depth) {
      return void problems.push(
        error('limit', `A name nests past the limit of ${LIMITS.depth} levels`, { file: layer.file, line }),
      );
    }
    if (node.kind === 'scalar' || node.kind === 'list' || node.kind === 'null') {
      const earlier = valued.get(name);
      if (earlier !== undefined) duplicate(name, line, earlier);
      valued.set(name, line);
    }
    settings.push({ name, keys, layer, line, node, throughValueOf });
  }

  function annotate(owner: string, path: string, { line, node }: Pair): void {
    const pairs = path ? [{ key: path, line, node }] : node.kind === 'map' ? node.pairs : [];
    if (!path && (node.kind === 'scalar' || node.kind === 'list')) {
      const hint = 'Write it as `_metadata: {description: …}`.';
      problems.push(
        error('bad-metadata', `The _metadata of ${owner} has to hold keys with values`, {
          file: layer.file,
          line,
          hint,
        }),
      );
    }
    if (!metadata.has(owner) && owner) set(owner, line, DECLARED);
    metadata.set(owner, [...(metadata.get(owner) ?? []), ...pairs]);
  }

  function visitPair(parent: string, pair: Pair, alone: boolean): void {
    const { key, node } = pair;
    if (key === 'value' ? node.kind !== 'map' || !alone : !key.includes('.value')) return visitKey(parent, pair, alone);
    const outer = throughValueOf;
    const spelled = `${dottedName(parent ? `${parent}.${pair.key}` : pair.key)}${pair.node.kind === 'map' ? '.' : ''}`;
    const at = spelled.indexOf('.value.', parent.length);
    if (at > 0) throughValueOf = spelled.slice(0, at).replaceAll('\0', '.');
    visitKey(parent, pair, alone);
    throughValueOf = outer;
  }

  function visitKey(parent: string, pair: Pair, alone: boolean): void {
    const { key, line, node } = pair;
    if (key === 'value' && parent && (node.kind !== 'map' || alone)) return visit(parent, line, node);
    const marked = key.includes('_metadata') ? METADATA.exec(key) : null;
    let own = marked ? key.slice(0, marked.index) : key;
    if (own.includes('.value')) own = own.replace(/\.value(?=$|[.[])/g, '');
    const keys = !parent
      ? topLevelKeys(own)
      : marked && !own
        ? parent
        : `${parent}.${own.includes('.') ? own.replaceAll('.', '\0') : own}`;
    if (marked) annotate(keys, key.slice(marked.index + marked[0].length), pair);
    else if (keys) visit(keys, line, node);
    else problems.push(warning('empty-name', 'A value without a name is ignored', { file: layer.file, line }));
  }

  function visit(keys: string, line: number, node: Node): void {
    if (node.kind !== 'map') return set(keys, line, node);
    const { pairs } = node;
    // Keys such as 0 and 1 would otherwise be taken for the items of a list.
    if (keys && (!pairs.length || /^\d/.test(pairs[0]!.key))) set(keys, line, node);
    const alone = pairs.length === 1 || (pairs.length === 2 && pairs.some((pair) => pair.key === '_metadata'));
    for (const pair of pairs.length > 1 ? lastOfEach(keys, pairs) : pairs) visitPair(keys, pair, alone);
  }

  function lastOfEach(parent: string, pairs: readonly Pair[]): Iterable<Pair> {
    const last = new Map<string, Pair>();
    for (const pair of pairs) {
      const earlier = last.get(pair.key);
      if (earlier) duplicate(parent ? `${parent}.${pair.key}` : pair.key, pair.line, earlier.line);
      last.set(pair.key, pair);
    }
    return last.values();
  }

  visit(under, root.line, root);
  const annotations: Annotation[] = [];
  for (const [owner, pairs] of metadata) {
    for (const annotation of readAnnotations(owner.replaceAll('\0', '.'), pairs, layer, problems)) {
      annotations.push(annotation);
      const { key, value, line } = annotation;
      if ((key === 'file' || key === 'command') && value) set(owner, line, { kind: 'source', [key]: value });
    }
  }
  return { settings, annotations };
}

function readAnnotations(name: string, pairs: readonly Pair[], layer: Layer, problems: Problem[]): Annotation[] {
  return nest(pairs).flatMap(({ key, line, node }) => {
    const reader = METADATA_KEYS.get(key);
    if (node.kind === 'null' || node.kind === 'blank') return { name, key, value: undefined, layer, line };
    const value = reader ? reader.read(node) : toPlain(node);
    if (value !== undefined) return { name, key, value, layer, line };
    const extras = { file: layer.file, line, hint: hintFor(reader!, node), variable: name };
    problems.push(error('bad-metadata', `The metadata key ${key} of ${name} has to be ${reader!.expected}`, extras));
    return [];
  });
}

/** Turns flat keys such as `enum[0]` and `schema.type` into the nodes that YAML would give. */
function nest(pairs: readonly Pair[]): Pair[] {
  const groups = new Map<string, Pair[]>();
  for (const pair of pairs) {
    const [head = '', ...rest] = topLevelKeys(pair.key).split('.');
    groups.set(head, [
      ...(rest.length ? (groups.get(head) ?? []).filter(({ key }) => key) : []),
      { ...pair, key: rest.join('.') },
    ]);
  }
  return [...groups].map(([key, group]) => {
    const { line, node } = group[0]!;
    if (!group[0]!.key) return { key, line, node };
    const inner = nest(group);
    const listed = inner.every((pair, index) => pair.key === String(index));
    return {
      key,
      line,
      node: listed
        ? { kind: 'list', line, items: inner.map((pair) => pair.node) }
        : { kind: 'map', line, pairs: inner },
    };
  });
}
