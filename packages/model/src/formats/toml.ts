import { getOrAdd, parseToml, type Flaw } from '@overmodel/render';
import type { AST } from 'toml-eslint-parser';
import type { ListNode, MapNode, ModelFormat, Node } from './node';

function parse(text: string): Node[] | Flaw {
  const program = parseToml(text);
  if ('cause' in program) return program;
  const tables = new Map<MapNode, Map<string, Node>>();

  /** The table at a path, made if need be. A number picks an item of an array of tables. */
  function tableAt(from: MapNode, path: readonly (string | number)[], line: number): MapNode {
    let node: Node = from;
    for (const [index, key] of path.entries()) {
      const fresh: Node =
        typeof path[index + 1] === 'number' ? { kind: 'list', line, items: [] } : { kind: 'map', line, pairs: [] };
      if (typeof key === 'number') {
        node = (node as ListNode).items[key] ??= fresh;
        continue;
      }
      const parent = node as MapNode;
      const known: Map<string, Node> = getOrAdd(tables, parent, () => new Map());
      if (!known.has(key)) parent.pairs.push({ key, line, node: known.set(key, fresh).get(key)! });
      node = known.get(key)!;
    }
    return node as MapNode;
  }

  function fill(table: MapNode, body: readonly (AST.TOMLKeyValue | AST.TOMLTable)[]): MapNode {
    for (const item of body) {
      const { line } = item.loc.start;
      if (item.type === 'TOMLTable') {
        fill(tableAt(table, item.resolvedKey, line), item.body);
        continue;
      }
      const keys = item.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value));
      tableAt(table, keys.slice(0, -1), line).pairs.push({ key: keys.at(-1)!, line, node: convert(item.value) });
    }
    return table;
  }

  function convert(value: AST.TOMLContentNode): Node {
    const { line } = value.loc.start;
    if (value.type === 'TOMLArray') return { kind: 'list', line, items: value.elements.map(convert) };
    if (value.type === 'TOMLInlineTable') return fill({ kind: 'map', line, pairs: [] }, value.body);
    const quoted = value.kind === 'string';
    const typed = quoted ? value.value : text.slice(...value.range);
    return {
      kind: 'scalar',
      line,
      quoted,
      text: typed,
      numeric: !quoted && /^[+-]?[\d_.]+(?:e[+-]?\d+)?$/i.test(typed) && /[+_e]/i.test(typed),
    };
  }

  return [fill({ kind: 'map', line: 1, pairs: [] }, program.body[0].body)];
}

export const toml: ModelFormat = { label: 'TOML', parse };
