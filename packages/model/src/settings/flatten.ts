import { error, getOrAdd, LIMITS, notice, PAST, warning, type MapNode, type Node, type Pair } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { isNamedSecret } from '../secrets/values';
import { readAnnotations, sourceOf, type Findings, type MetadataBlock } from './annotations';
import { escapedDotNotices } from './escaped-dot';
import {
  INNER_VALUE,
  isIndex,
  nameBelow,
  nameOf,
  namesAbove,
  OWN_VALUE,
  splitKey,
  type KeyPath,
} from '../names/key-path';
import { DECLARED, placeOfSetting, type Flattened, type Setting, type SourceNode } from './setting';
import { unspacedIn, unspacedProblem, type Unspaced } from './unspaced-key';

const METADATA = /(?:^|\.)_metadata(?:\.|$)/;
const NO_NAMES: ReadonlySet<string> = new Set();

interface FlattenOptions {
  readonly layer: Layer;
  /** The name of the list item, or the member under `each`, that the node is. None for a whole document. */
  readonly under?: string;
  /** The groups that some layer calls `verbatim`. */
  readonly verbatimNames?: ReadonlySet<string>;
  /** The keys of the group that a whole document goes into. */
  readonly group?: readonly string[];
  /** All of the node is plain data. */
  readonly verbatim?: boolean;
}

interface Flattening extends Required<FlattenOptions>, Findings {
  readonly settings: Setting[];
  /** The line at which each name was given a value. */
  readonly valued: Map<string, number>;
  readonly metadata: Map<string, MetadataBlock>;
}

/** Where in a document a node stands. */
type Spot = Pick<Setting, 'name' | 'path' | 'verbatimFrom' | 'shownKey' | 'meantName'>;

/** Turns a mapping into settings and annotations, keeping how each key was spelled. */
export function flatten(root: MapNode, options: FlattenOptions): Flattened {
  const { layer, under = '', verbatimNames = NO_NAMES, verbatim = false, group = [] } = options;
  const pass: Flattening = {
    layer,
    under,
    verbatimNames,
    verbatim,
    group,
    settings: [],
    valued: new Map(),
    metadata: new Map(),
    problems: [],
    notices: [],
  };
  const inData = namesAbove(nameOf(group)).some((name) => name && verbatimNames.has(name));
  const top = {
    name: under || nameOf(group),
    path: group,
    verbatimFrom: verbatim || inData ? group.length : undefined,
  };
  visit(pass, top, root.line, root.pairs[0]?.isRoot ? root.pairs[0].node : root);
  const annotations = [...pass.metadata.values()].flatMap((block) => readAnnotations(block, layer, pass));
  // `verbatim` changes how the keys beside it are read, and may stand after them.
  const found = annotations.filter(({ key, value, name }) => key === 'verbatim' && value && !verbatimNames.has(name));
  if (found.length)
    return flatten(root, { ...options, verbatimNames: new Set([...verbatimNames, ...found.map(({ name }) => name)]) });
  for (const annotation of annotations) {
    const source = sourceOf(annotation);
    if (source && annotation.name) addSetting(pass, annotation, annotation.line, source);
    else if (source && annotations.some(({ name, key }) => !name && key === 'format'))
      pass.notices.push(
        notice('ignored-metadata', `\`${annotation.key}\` fills a group, and does nothing at the root of a file`, {
          ...placeOfSetting(annotation),
          hint: 'Put it under a name.',
        }),
      );
  }
  const { settings, problems, notices } = pass;
  return { settings, annotations, problems, notices };
}

function warnOfDuplicate({ layer, problems }: Flattening, name: string, line: number, earlier: number): void {
  if (!line) return;
  const message = `${name} is set twice in this file; line ${earlier} is ignored`;
  problems.push(warning('duplicate-key', message, { file: layer.file, line, hint: 'Remove one of the two.' }));
}

function addSetting(
  pass: Flattening,
  { name, path, verbatimFrom, shownKey, meantName }: Spot,
  line: number,
  node: Node | SourceNode,
): void {
  const { layer, valued } = pass;
  if (path.length > LIMITS.depth && path.filter((key) => key !== OWN_VALUE).length > LIMITS.depth) {
    return void pass.problems.push(error('limit', `A name nests ${PAST.depth}`, { file: layer.file, line }));
  }
  // In plain data, two spellings of one dotted name are two things.
  const byName = verbatimFrom === undefined || verbatimFrom >= path.length;
  if (byName && (node.kind === 'scalar' || node.kind === 'list' || node.kind === 'null')) {
    const earlier = valued.get(name);
    if (earlier !== undefined) warnOfDuplicate(pass, name, line, earlier);
    valued.set(name, line);
  }
  pass.settings.push({ name, path, layer, line, node, verbatimFrom, shownKey, meantName });
}

/** `key` is what follows `_metadata.` in a flat key. */
function addMetadata(pass: Flattening, owner: Spot, key: string, pair: Pair): void {
  const { name, path } = owner;
  const { line, node } = pair;
  if (!key && (node.kind === 'scalar' || node.kind === 'list')) {
    const hint = 'Write it as `_metadata: {description: …}`.';
    pass.problems.push(
      error('bad-metadata', `The _metadata of ${name} has to hold keys with values`, {
        file: pass.layer.file,
        line,
        hint,
      }),
    );
  }
  if (!pass.metadata.has(name) && name) addSetting(pass, owner, line, DECLARED);
  const { pairs } = getOrAdd(pass.metadata, name, () => ({ name, path, pairs: [] }));
  if (key) pairs.push({ ...pair, key });
  else if (node.kind === 'map') for (const one of node.pairs) pairs.push(one);
}

function visit(pass: Flattening, given: Spot, line: number, node: Node): void {
  // `null` and a blank take plain data away, as they do any other value.
  if (node.kind === 'null' || node.kind === 'blank') return addSetting(pass, given, line, node);
  const startsData = given.verbatimFrom === undefined && pass.verbatimNames.has(given.name);
  const spot = startsData ? { ...given, verbatimFrom: given.path.length } : given;
  if (node.kind !== 'map') return addSetting(pass, spot, line, node);
  const atTop = !pass.under && spot.path.length === pass.group.length;
  const pairs = node.pairs.length > 1 ? lastOfEach(pass, spot.name, node.pairs) : node.pairs;
  if ((!atTop || (spot.path.length && spot.verbatimFrom !== undefined)) && needsDeclaring(spot, pairs))
    addSetting(pass, spot, line, node);
  for (const pair of pairs) {
    const unspaced = unspacedIn(pair);
    if (unspaced && !METADATA.test(unspaced.key)) visitUnspaced(pass, spot, pair, unspaced, atTop);
    else if (spot.verbatimFrom !== undefined) visitData(pass, spot, pair);
    else if (atTop) visitTopLevel(pass, pair);
    else visitNested(pass, spot, pair, pairs);
  }
}

/** Reports show names, so a key with a secret in it must not become one. */
function visitUnspaced(pass: Flattening, above: Spot, pair: Pair, { key, text }: Unspaced, atTop: boolean): void {
  const { layer, problems, group } = pass;
  const meantName = key === 'value' ? above.name : nameBelow(above.name, key);
  if (layer.sensitive || isNamedSecret(meantName, text))
    return void problems.push(unspacedProblem(meantName, { file: layer.file, line: pair.line }));
  const isSplit = atTop && above.verbatimFrom === undefined;
  const spot = isSplit ? topLevelSpot(pass, [...group, ...splitKey(pair.key)]) : below(above, [pair.key]);
  addSetting(pass, { ...spot, meantName }, pair.line, pair.node);
}

const isMember = ({ key }: Pair): boolean => key !== 'value' && !key.startsWith('_metadata');

/** Whether the settings below a mapping would not tell that it is one: it could pass for nothing, for a list, or for part of another group. */
function needsDeclaring({ path, verbatimFrom }: Spot, pairs: readonly Pair[]): boolean {
  if (!pairs.length) return true;
  if (verbatimFrom !== undefined) return pairs.some(({ key }) => key !== '_metadata');
  const key = path.at(-1);
  return pairs.some(typeof key === 'string' && key.includes('.') ? isMember : (pair) => /^\d/.test(pair.key));
}

function below({ name, path, verbatimFrom }: Spot, keys: KeyPath): Spot {
  return { name: nameOf(keys, name), path: path.concat(keys), verbatimFrom };
}

/** In plain data every key but `_metadata` is only a key. */
function visitData(pass: Flattening, spot: Spot, pair: Pair): void {
  if (pair.key === '_metadata') addMetadata(pass, spot, '', pair);
  else visit(pass, below(spot, [pair.key]), pair.line, pair.node);
}

/** As a variable's own value, a mapping would be mixed with the keys beside it, and a list with the numbered ones. */
function wouldCostSibling({ kind }: Node, siblings: readonly Pair[]): boolean {
  return kind === 'map' ? siblings.some(isMember) : kind === 'list' && siblings.some(({ key }) => /^\d/.test(key));
}

function visitNested(pass: Flattening, spot: Spot, pair: Pair, siblings: readonly Pair[]): void {
  const { key, line, node } = pair;
  const marked = key.includes('_metadata') ? METADATA.exec(key) : null;
  if (marked) {
    const owner = key.slice(0, marked.index).replace(/\.value$/, '');
    return addMetadata(pass, owner ? below(spot, [owner]) : spot, key.slice(marked.index + marked[0].length), pair);
  }
  if (pass.layer.entry?.lists && /\[\d+\]/.test(key)) return visit(pass, below(spot, splitKey(key)), line, node);
  if (key === 'value' && !wouldCostSibling(node, siblings)) return visit(pass, below(spot, [OWN_VALUE]), line, node);
  if (node.kind === 'map' || !key.endsWith('.value')) return visit(pass, below(spot, [key]), line, node);
  const owner = key.slice(0, -'.value'.length);
  const hasKin = siblings.some(
    (other) => other !== pair && other.key.startsWith(`${owner}.`) && !METADATA.test(other.key),
  );
  visit(pass, { ...below(spot, [owner, OWN_VALUE]), shownKey: hasKin ? key : undefined }, line, node);
}

function visitTopLevel(pass: Flattening, pair: Pair): void {
  const { key, line, node } = pair;
  const marked = key.includes('_metadata') ? METADATA.exec(key) : null;
  const own = marked ? key.slice(0, marked.index) : key;
  const spot = topLevelSpot(pass, [...pass.group, ...(own ? splitKey(own) : [])]);
  if (pass.layer.byCaller) pass.notices.push(...escapedDotNotices(key));
  if (marked) addMetadata(pass, spot, key.slice(marked.index + marked[0].length), pair);
  else if (key) visit(pass, spot, line, node);
  else pass.problems.push(warning('empty-name', 'A value without a name is ignored', { file: pass.layer.file, line }));
}

/** A dotted key reaches into plain data by name, so none of its parts is a key of that data as such. */
function topLevelSpot({ verbatimNames }: Flattening, keys: readonly string[]): Spot {
  const dataAt = verbatimNames.size
    ? keys.findIndex((_, index) => index && verbatimNames.has(keys.slice(0, index).join('.')))
    : -1;
  const path = keys.map((key, index) => {
    if (key !== 'value' || !index || (dataAt > 0 && index >= dataAt)) return key;
    const next = keys[index + 1];
    return next === undefined || isIndex(next) ? OWN_VALUE : INNER_VALUE;
  });
  return { name: nameOf(path), path, verbatimFrom: dataAt > 0 ? path.length : undefined };
}

function lastOfEach(pass: Flattening, above: string, pairs: readonly Pair[]): readonly Pair[] {
  const last = new Map<string, Pair>();
  for (const pair of pairs) {
    const earlier = last.get(pair.key);
    if (earlier) warnOfDuplicate(pass, nameBelow(above, pair.key), pair.line, earlier.line);
    last.set(pair.key, pair);
  }
  return last.size < pairs.length ? [...last.values()] : pairs;
}
