// Rewrites an expression as CEL in which every name, comparison and loop goes through its `Evaluation`. The library
// takes values of different types for unequal, reads all variables at once, and has no limit on work.
import type { ASTNode } from '@marcbachmann/cel-js';
import { LIMITS, nearest, PAST, type Span } from '@overmodel/text';
import { functionNames } from './cel';

/** A variable as an expression spells it: `pool.min`, `self.min`, `model["my-svc"]` or `rules.environment`. */
export interface Path extends Span {
  readonly root: 'self' | 'model' | 'rules' | undefined;
  /** What follows the root. */
  readonly keys: readonly string[];
  /** It stands in `has()`. */
  readonly isAsked: boolean;
  /** The texts that it is tested to be, or to be among. */
  readonly comparedWith?: readonly string[];
}

/** What is wrong with an expression, whatever the values are. The message continues "it". */
export class ExpressionFault extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly hint?: string,
  ) {
    super(message);
  }
}

interface Translation {
  readonly text: string;
  readonly paths: Path[];
  /** The variables of all its loops. */
  readonly locals: Set<string>;
}

interface Site {
  readonly translation: Translation;
  readonly bound: readonly string[];
  readonly depth: number;
}

type NodeOf<Operator> = Extract<ASTNode, { op: Operator }>;

const ROOTS = ['self', 'model', 'rules'] as const;
const TYPE_NAMES = ['int', 'uint', 'double', 'bool', 'string', 'bytes', 'list', 'map', 'null_type', 'type'];
const LOOPS = ['all', 'exists', 'exists_one', 'map', 'filter'];

/** Nothing if the node is more than a name with fields. An index is more, since items come and go. */
function keysOf(node: ASTNode, site: Site): string[] | undefined {
  if (node.op === 'id') return site.bound.includes(node.args) ? undefined : [node.args];
  if (node.op !== '.' && node.op !== '[]') return undefined;
  const [whole, member] = node.args;
  const key = typeof member === 'string' ? member : member.op === 'value' && member.args;
  const isInBrackets = /^\s*\)/.test(site.translation.text.slice(whole.end, node.end));
  const above = typeof key === 'string' && !isInBrackets ? keysOf(whole, site) : undefined;
  return above && [...above, String(key)];
}

/** Gives its position among the paths. */
function addPath({ translation }: Site, { start, end }: Span, keys: readonly string[], isAsked: boolean): number {
  const root = ROOTS.find((one) => one === keys[0]);
  return translation.paths.push({ start, end, root, keys: root ? keys.slice(1) : keys, isAsked }) - 1;
}

const isNullLiteral = ({ op, args }: ASTNode): boolean => op === 'value' && args === null;
const asksType = (node: ASTNode): boolean => node.op === 'call' && node.args[0] === 'type';

/** `list` or `type` may be a variable. It is a type only where it is compared with one. */
function besideType(node: ASTNode, site: Site): string {
  if (node.op === 'list') return `[${node.args.map((item) => besideType(item, site)).join(', ')}]`;
  const name = keysOf(node, site)?.join('.') ?? '';
  return TYPE_NAMES.includes(name) || name.startsWith('google.protobuf.') ? name : write(node, site);
}

function noteComparison({ start, end }: ASTNode, other: ASTNode, { translation: { paths } }: Site): void {
  const at = paths.findIndex((path) => path.start === start && path.end === end);
  const items = other.op === 'list' ? other.args : [other];
  const comparedWith = items.flatMap(({ op, args }) => (op === 'value' && typeof args === 'string' ? args : []));
  if (paths[at]) paths[at] = { ...paths[at], comparedWith };
}

function writeRelation(operator: string, [left, right]: readonly [ASTNode, ASTNode], site: Site): string {
  const isEquality = operator === '==' || operator === '!=';
  if (asksType(left) || asksType(right)) return `(${besideType(left, site)} ${operator} ${besideType(right, site)})`;
  if (isEquality && (isNullLiteral(left) || isNullLiteral(right)))
    return `(dyn(${write(left, site)}) ${operator} dyn(${write(right, site)}))`;
  const written = `run.relate(${write(left, site)}, "${operator}", ${write(right, site)})`;
  if (isEquality || operator === 'in') {
    noteComparison(left, right, site);
    noteComparison(right, left, site);
  }
  return written;
}

/** A long chain of one operator is not nested, as a reader sees it. */
function writeChain(node: NodeOf<'||' | '&&'>, site: Site): string {
  const operands: ASTNode[] = [];
  let rest: ASTNode = node;
  for (; rest.op === node.op; rest = rest.args[0]) operands.unshift(rest.args[1]);
  return `(${[rest, ...operands].map((one) => write(one, site)).join(` ${node.op} `)})`;
}

function writeHas(node: ASTNode, site: Site): string {
  const keys = node.op === 'id' ? undefined : keysOf(node, site);
  if (keys) return `run.isSet(${addPath(site, node, keys, true)})`;
  if (node.op === '.') return `run.hasMember(${write(node.args[0], site)}, "${node.args[1]}")`;
  throw new ExpressionFault('has no field in has()', node.start, 'Write has(group.name), or has(model.name).');
}

function withLocal(name: ASTNode, site: Site): { readonly local: string; readonly inner: Site } {
  const local = String(name.args);
  site.translation.locals.add(local);
  return { local: `v_${local}`, inner: { ...site, bound: [...site.bound, local] } };
}

function writeMacro({ args: [name, receiver, given], end }: NodeOf<'rcall'>, site: Site): string | undefined {
  const [first, second, third] = given;
  if (first?.op !== 'id' || !second) return undefined;
  if (name === 'bind' && receiver.args === 'cel' && third) {
    const { local, inner } = withLocal(first, site);
    return `cel.bind(${local}, ${write(second, site)}, ${write(third, inner)})`;
  }
  if (!LOOPS.includes(name)) return undefined;
  // A turn costs about as many steps as its body has operations.
  const over = `run.turns(${write(receiver, site)}, ${Math.ceil((end - second.start) / 8) + 1})`;
  const { local, inner } = withLocal(first, site);
  return `${over}.${name}(${[local, ...given.slice(1).map((one) => write(one, inner))].join(', ')})`;
}

function writeCall(node: NodeOf<'call' | 'rcall'>, site: Site): string {
  const [name] = node.args;
  const [receiver, given] = node.op === 'call' ? [undefined, node.args[1]] : [node.args[1], node.args[2]];
  const operands = receiver ? [receiver, ...given] : given;
  const [first, second] = operands;
  const macro = node.op === 'rcall' && writeMacro(node, site);
  if (macro) return macro;
  if (!functionNames().has(name)) {
    const near = nearest(name, functionNames());
    const offset = site.translation.text.indexOf(name, receiver?.end ?? node.start);
    throw new ExpressionFault(`calls ${name}, which is no function`, offset, near && `Did you mean ${near}?`);
  }
  if (name === 'has' && first && !second) return writeHas(first, site);
  const written = operands.map((one) => `run.weighed(${write(one, site)})`);
  if (name === 'matches' && written.length === 2) return `run.search(${written.join(', ')})`;
  if (/^u?int$/.test(name) && written.length === 1) return `${name}(run.notEmpty(${written[0]}))`;
  if (name === 'duration' && written.length === 1) return `run.lasting(${written[0]})`;
  return `run.weighed(${receiver ? `${written.shift()}.` : ''}${name}(${written.join(', ')}))`;
}

function writeOperation(node: ASTNode, site: Site): string {
  const all = (nodes: readonly ASTNode[]): string[] => nodes.map((one) => write(one, site));
  switch (node.op) {
    case '.':
      return `run.member(${write(node.args[0], site)}, "${node.args[1]}", true)`;
    case '[]':
      return `run.member(${all(node.args).join(', ')}, false)`;
    case 'list':
      return `[${all(node.args).join(', ')}]`;
    case 'map':
      return `run.mapOf([${all(node.args.flat()).join(', ')}])`;
    case '?:': {
      const [condition, whenTrue, whenFalse] = all(node.args);
      return `(${condition} ? dyn(${whenTrue}) : dyn(${whenFalse}))`;
    }
    case '!_':
    case '-_':
      return `(${node.op[0]}${write(node.args, site)})`;
    default:
      return writeBinary(node as NodeOf<'+'>, site);
  }
}

function writeBinary({ op, args }: NodeOf<'+'>, site: Site): string {
  if (!'+-*/%'.includes(op)) return writeRelation(op, args, site);
  const written = `(${write(args[0], site)} ${op} ${write(args[1], site)})`;
  return op === '+' ? `run.weighed${written}` : written;
}

function write(node: ASTNode, outer: Site): string {
  const site = { ...outer, depth: outer.depth + 1 };
  if (site.depth > LIMITS.depth) throw new ExpressionFault(`nests ${PAST.depth}`, node.start);
  const keys = keysOf(node, site);
  if (keys) return `run.read(${addPath(site, node, keys, false)})`;
  if (node.op === 'value') return site.translation.text.slice(node.start, node.end);
  if (node.op === 'id') return `v_${node.args}`;
  if (node.op === 'call' || node.op === 'rcall') return writeCall(node, site);
  return node.op === '||' || node.op === '&&' ? writeChain(node, site) : writeOperation(node, site);
}

/** Fills in the paths and the locals. Throws an `ExpressionFault`. */
export const translate = (tree: ASTNode, translation: Translation): string =>
  write(tree, { translation, bound: [], depth: 0 });
