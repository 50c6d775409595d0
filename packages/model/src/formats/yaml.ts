import { jsYaml, LIMITS, parseYaml, TOO_DEEP, TOO_MANY, type Flaw } from '@overmodel/render';
import type { Event, MappingEvent, ScalarEvent, SequenceEvent } from 'js-yaml';
import { lineCounter, type ModelFormat, type Node, type Pair } from './node';
import { properties } from './properties';

const KNOWN_TAG = /^(?:!|!!(?:str|int|float|bool|null|map|seq|timestamp|binary|merge|omap|set))$/;
const NOT_PROPERTIES = /^(?![ \t]*(?:#|$|[\w$@][^\s:=#"']*[ \t]*=))/m;

function parse(text: string): Node[] | Flaw {
  if (!NOT_PROPERTIES.test(text)) return properties.parse(text);
  const events = parseYaml(text);
  return Array.isArray(events) ? build(text, events) : events;
}

function build(text: string, events: readonly Event[]): Node[] | Flaw {
  const { EVENT_ID, SCALAR_STYLE, getScalarValue } = jsYaml();
  const lineAt = lineCounter(text);
  const anchors = new Map<string, { readonly node: Node; readonly nodes: number; readonly levels: number }>();
  let next = 0;
  let offset = 0;
  let nodes = 0;
  let deepest = 0;
  let flaw: Flaw | undefined;

  function fail(cause: string): Node {
    flaw ??= { offset, cause };
    return { kind: 'null', line: 0 };
  }

  /** Whether the open collection has another node. If not, its end is consumed. */
  function hasMore(): boolean {
    if (flaw) return false;
    const ended = events[next]!.type === EVENT_ID.POP;
    if (ended) next++;
    return !ended;
  }

  function scalar(event: ScalarEvent, tag: string): Node {
    const value = getScalarValue(text, event);
    const quoted = tag ? /^!(?:!str|!binary)?$/.test(tag) : event.style !== SCALAR_STYLE.PLAIN;
    const line = lineAt(offset) - (event.style >= SCALAR_STYLE.LITERAL_BLOCK && text[offset - 1] === '\n' ? 1 : 0);
    if (!quoted && value.length < 5 && /^(?:|~|null|Null|NULL)$/.test(value))
      return { kind: value ? 'null' : 'blank', line };
    return { kind: 'scalar', line, text: value, quoted, anchored: event.anchorStart >= 0 };
  }

  function mapping(line: number, depth: number): Node {
    const pairs: Pair[] = [];
    const merged = new Set<Pair>();
    while (hasMore()) {
      const keyEvent = events[next]!;
      const key = read(depth);
      if (key.kind === 'map' || key.kind === 'list') {
        return fail(
          key.kind === 'map' ? 'a value that starts with {{ has to be in quotes' : 'a key has to be plain text',
        );
      }
      const name =
        key.kind === 'scalar' ? key.text : keyEvent.type === EVENT_ID.SCALAR ? getScalarValue(text, keyEvent) : '';
      const node = read(depth);
      if (name !== '<<' || (key.kind === 'scalar' && key.quoted)) {
        pairs.push({ key: name, line: key.line, node });
        continue;
      }
      for (const source of node.kind === 'list' ? node.items : [node]) {
        if (source.kind !== 'map') return fail('<< merges only mappings');
        for (const copy of source.pairs.map((pair) => ({ ...pair }))) {
          pairs.push(copy);
          merged.add(copy);
        }
      }
    }
    return { kind: 'map', line, pairs: merged.size ? withoutOverridden(pairs, merged) : pairs };
  }

  function collection(event: MappingEvent | SequenceEvent, depth: number): Node {
    const line = lineAt(offset);
    if (event.type === EVENT_ID.MAPPING) return mapping(line, depth);
    const items: Node[] = [];
    while (hasMore()) items.push(read(depth));
    return { kind: 'list', line, items };
  }

  function count(added: number, depth: number): void {
    deepest = Math.max(deepest, depth);
    if ((nodes += added) > LIMITS.nodes) fail(TOO_MANY);
    if (depth > LIMITS.depth) fail(TOO_DEEP);
  }

  function read(depth: number): Node {
    const event = events[next++]!;
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return fail('unexpected end');
    const anchor = event.anchorStart < 0 ? '' : text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) {
      offset = event.anchorStart;
      const target = anchors.get(anchor);
      if (target) count(target.nodes, depth + target.levels);
      return target?.node ?? fail('this alias has no anchor before it; a value that starts with * has to be in quotes');
    }
    offset = Math.max(offset, event.tagStart, event.type === EVENT_ID.SCALAR ? event.valueStart : event.start);
    const tag = event.tagStart < 0 ? '' : text.slice(event.tagStart, event.tagEnd);
    if (tag && !KNOWN_TAG.test(tag)) return fail('an unknown YAML tag; a value that starts with ! has to be in quotes');
    const nodesBefore = nodes;
    const deepestBefore = deepest;
    deepest = depth;
    count(1, depth);
    const node = event.type === EVENT_ID.SCALAR ? scalar(event, tag) : collection(event, depth + 1);
    if (anchor) anchors.set(anchor, { node, nodes: nodes - nodesBefore, levels: deepest - depth });
    deepest = Math.max(deepest, deepestBefore);
    return node;
  }

  const documents: Node[] = [];
  while (!flaw && next++ < events.length) while (hasMore()) documents.push(read(0));
  return flaw ?? documents;
}

/** A mapping's own keys beat merged ones, and an earlier merge beats a later one. */
function withoutOverridden(pairs: readonly Pair[], merged: ReadonlySet<Pair>): Pair[] {
  const taken = new Set(pairs.filter((pair) => !merged.has(pair)).map((pair) => pair.key));
  return pairs.filter((pair) => !merged.has(pair) || (!taken.has(pair.key) && taken.add(pair.key)));
}

export const yaml: ModelFormat = { label: 'YAML', parse };
