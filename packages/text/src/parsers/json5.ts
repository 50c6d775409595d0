import type { ValueNode } from '@humanwhocodes/momoa';
import { once } from '../collections/memo';
import type { Node, Position } from '../documents/node';
import { tooDeep, type Parsed, type Parser } from '../documents/parser';
import { LIMITS } from '../problems/limits';
import { failure, success } from '../problems/result';

const momoa = once((): typeof import('@humanwhocodes/momoa') => require('@humanwhocodes/momoa'));

function positionOf({ loc: { start, end } }: Pick<ValueNode, 'loc'>): Position {
  return { line: start.line, start: start.offset, end: end.offset };
}

function nodeOf(text: string, value: ValueNode, depth: number): Node {
  if (depth > LIMITS.depth) throw new RangeError();
  const position = positionOf(value);
  if (value.type === 'Null') return { kind: 'null', ...position };
  if (value.type === 'String') return { kind: 'scalar', ...position, text: value.value, quoted: true };
  if (value.type === 'Array')
    return { kind: 'list', ...position, items: value.elements.map((item) => nodeOf(text, item.value, depth + 1)) };
  if (value.type === 'Object') {
    const pairs = value.members.map(({ name, value: member }) => ({
      key: name.type === 'String' ? name.value : name.name,
      ...positionOf(name),
      node: nodeOf(text, member, depth + 1),
    }));
    return { kind: 'map', ...position, pairs };
  }
  const typed = text.slice(position.start, position.end);
  const oddNumber = value.type === 'Number' && !/^-?\d+(?:\.\d+)?$/.test(typed);
  return { kind: 'scalar', ...position, text: typed, quoted: false, type: oddNumber ? 'number' : undefined };
}

function parse(text: string): Parsed {
  if (!text.replace(/\/\/.*|\/\*[^]*?\*\//g, '').trim()) return success([]);
  try {
    return success([nodeOf(text, momoa().parse(text, { mode: 'json5' }).body, 0)]);
  } catch (cause) {
    // The parser's own message may quote the text.
    const { offset } = cause as { offset?: number };
    return failure(offset === undefined ? tooDeep(0) : { offset, cause: 'unexpected text, or an unexpected end' });
  }
}

export const json5Parser: Parser = { label: 'JSON5', extensions: ['json5'], onlyWhenNamed: true, parse };
