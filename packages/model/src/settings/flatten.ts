import { dottedName } from '@overmodel/render';
import { error, LIMITS, PAST, warning, type Node, type Pair, type Problem } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { readAnnotations, sourceOf } from './annotations';
import { DECLARED, topLevelKeys, type Annotation, type Flattened, type Setting, type SourceNode } from './setting';

const METADATA = /(?:^|\.)_metadata(?:\.|$)/;

/** A pass over one document. */
interface Flattening {
  readonly layer: Layer;
  readonly problems: Problem[];
  readonly settings: Setting[];
  /** The line at which each name was given a value. */
  readonly valued: Map<string, number>;
  readonly metadata: Map<string, Pair[]>;
  throughValueOf?: string;
}

/** Flattens a document, or with `under` one item of a list. */
export function flatten(root: Node, layer: Layer, problems: Problem[], under = ''): Flattened {
  const pass: Flattening = { layer, problems, settings: [], valued: new Map(), metadata: new Map() };
  visit(pass, under, root.line, root);
  const annotations: Annotation[] = [];
  for (const [owner, pairs] of pass.metadata) {
    for (const annotation of readAnnotations(owner.replaceAll('\0', '.'), pairs, layer, problems)) {
      annotations.push(annotation);
      const source = sourceOf(annotation);
      if (source) addSetting(pass, owner, annotation.line, source);
    }
  }
  return { settings: pass.settings, annotations };
}

function warnOfDuplicate({ layer, problems }: Flattening, name: string, line: number, earlier: number): void {
  if (!line) return;
  const message = `${name.replaceAll('\0', '.')} is set twice in this file; line ${earlier} is ignored`;
  problems.push(warning('duplicate-key', message, { file: layer.file, line, hint: 'Remove one of the two.' }));
}

function addSetting(pass: Flattening, keys: string, line: number, node: Node | SourceNode): void {
  const { layer, valued, throughValueOf } = pass;
  const name = keys.includes('\0') ? keys.replaceAll('\0', '.') : keys;
  if (name.length > LIMITS.depth && keys.split('.').length > LIMITS.depth) {
    return void pass.problems.push(error('limit', `A name nests ${PAST.depth}`, { file: layer.file, line }));
  }
  if (node.kind === 'scalar' || node.kind === 'list' || node.kind === 'null') {
    const earlier = valued.get(name);
    if (earlier !== undefined) warnOfDuplicate(pass, name, line, earlier);
    valued.set(name, line);
  }
  pass.settings.push({ name, keys, layer, line, node, throughValueOf });
}

function addMetadata(pass: Flattening, owner: string, path: string, pair: Pair): void {
  const { line, node } = pair;
  const pairs = path ? [{ ...pair, key: path }] : node.kind === 'map' ? node.pairs : [];
  if (!path && (node.kind === 'scalar' || node.kind === 'list')) {
    const hint = 'Write it as `_metadata: {description: …}`.';
    pass.problems.push(
      error('bad-metadata', `The _metadata of ${owner} has to hold keys with values`, {
        file: pass.layer.file,
        line,
        hint,
      }),
    );
  }
  if (!pass.metadata.has(owner) && owner) addSetting(pass, owner, line, DECLARED);
  pass.metadata.set(owner, [...(pass.metadata.get(owner) ?? []), ...pairs]);
}

function visitPair(pass: Flattening, parent: string, pair: Pair, alone: boolean): void {
  const { key, node } = pair;
  if (key === 'value' ? node.kind !== 'map' || !alone : !key.includes('.value'))
    return visitKey(pass, parent, pair, alone);
  const outer = pass.throughValueOf;
  const spelled = `${dottedName(parent ? `${parent}.${key}` : key)}${node.kind === 'map' ? '.' : ''}`;
  const at = spelled.indexOf('.value.', parent.length);
  if (at > 0) pass.throughValueOf = spelled.slice(0, at).replaceAll('\0', '.');
  visitKey(pass, parent, pair, alone);
  pass.throughValueOf = outer;
}

function visitKey(pass: Flattening, parent: string, pair: Pair, alone: boolean): void {
  const { key, line, node } = pair;
  if (key === 'value' && parent && (node.kind !== 'map' || alone)) return visit(pass, parent, line, node);
  const marked = key.includes('_metadata') ? METADATA.exec(key) : null;
  let own = marked ? key.slice(0, marked.index) : key;
  if (own.includes('.value')) own = own.replace(/\.value(?=$|[.[])/g, '');
  const keys = !parent ? topLevelKeys(own) : marked && !own ? parent : `${parent}.${own.replaceAll('.', '\0')}`;
  if (marked) addMetadata(pass, keys, key.slice(marked.index + marked[0].length), pair);
  else if (keys) visit(pass, keys, line, node);
  else pass.problems.push(warning('empty-name', 'A value without a name is ignored', { file: pass.layer.file, line }));
}

function visit(pass: Flattening, keys: string, line: number, node: Node): void {
  if (node.kind !== 'map') return addSetting(pass, keys, line, node);
  const { pairs } = node;
  // Keys such as 0 and 1 would otherwise be taken for the items of a list.
  if (keys && (!pairs[0] || /^\d/.test(pairs[0].key))) addSetting(pass, keys, line, node);
  const alone = pairs.length === 1 || (pairs.length === 2 && pairs.some((pair) => pair.key === '_metadata'));
  for (const pair of pairs.length > 1 ? lastOfEach(pass, keys, pairs) : pairs) visitPair(pass, keys, pair, alone);
}

function lastOfEach(pass: Flattening, parent: string, pairs: readonly Pair[]): Iterable<Pair> {
  const last = new Map<string, Pair>();
  for (const pair of pairs) {
    const earlier = last.get(pair.key);
    if (earlier) warnOfDuplicate(pass, parent ? `${parent}.${pair.key}` : pair.key, pair.line, earlier.line);
    last.set(pair.key, pair);
  }
  return last.values();
}
