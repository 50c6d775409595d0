import { jsonc, jsonFlaw, LIMITS, TOO_DEEP, TOO_MANY, type Flaw } from '@overmodel/render';
import { type ListNode, type MapNode, type ModelFormat, type Node } from './node';

function parse(text: string): Node[] | Flaw {
  const root: ListNode = { kind: 'list', line: 1, items: [] };
  const open: (ListNode | MapNode)[] = [root];
  let key = '';
  let keyLine = 0;
  let flaw: Flaw | undefined;

  function stop(found: Flaw): never {
    flaw = found;
    throw new SyntaxError(found.cause);
  }

  let nodes = 0;
  function add(node: Node, offset: number): void {
    if (++nodes > LIMITS.nodes) stop({ offset, cause: TOO_MANY });
    const parent = open[open.length - 1]!;
    if (parent.kind === 'list') parent.items.push(node);
    else parent.pairs.push({ key, line: keyLine, node });
    if ((node.kind === 'list' || node.kind === 'map') && open.push(node) > LIMITS.depth + 1)
      stop({ offset, cause: TOO_DEEP });
  }

  try {
    jsonc().visit(
      text,
      {
        onObjectBegin: (offset, _length, line) => add({ kind: 'map', line: line + 1, pairs: [] }, offset),
        onArrayBegin: (offset, _length, line) => add({ kind: 'list', line: line + 1, items: [] }, offset),
        onObjectEnd: () => void open.pop(),
        onArrayEnd: () => void open.pop(),
        onObjectProperty(name, _offset, _length, line) {
          key = name;
          keyLine = line + 1;
        },
        onLiteralValue(value: unknown, offset, length, line) {
          const quoted = typeof value === 'string';
          const typed = quoted ? value : text.slice(offset, offset + length);
          if (value === null) add({ kind: 'null', line: line + 1 }, offset);
          else
            add(
              {
                kind: 'scalar',
                line: line + 1,
                text: typed,
                quoted,
                numeric: typeof value === 'number' && /e/i.test(typed),
              },
              offset,
            );
        },
        onError: (code, offset) => stop(jsonFlaw(code, offset)),
      },
      { allowTrailingComma: true, allowEmptyContent: true },
    );
  } catch (cause) {
    if (!flaw) throw cause;
  }
  return flaw ?? root.items;
}

export const json: ModelFormat = { label: 'JSON', parse };
