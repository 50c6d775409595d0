import { failure, getOrAdd, nearest, success, type Node, type Result, type ScalarNode } from '@overmodel/text';
import { LOST_BANG } from '../expressions/compile';
import type { Metadata } from '../metadata/metadata';
import type { Annotation } from '../settings/setting';

/** One item of the metadata `checks`, as it is written. */
export interface Check {
  readonly rule: ScalarNode;
  readonly message?: string;
  readonly severity: 'error' | 'warning';
}

/** An item that is no check. The message continues "it". */
export interface NoCheck {
  readonly line: number;
  readonly message: string;
  readonly hint?: string;
}

const KEYS = ['rule', 'message', 'severity'];

function misshapen(line: number, stray: string | undefined, rule: Node | undefined): NoCheck {
  const near = stray && nearest(stray, KEYS);
  const typo = near && `Did you mean ${near}?`;
  if (stray && rule) return { line, message: `has the key ${stray}`, hint: typo || `Its keys are ${KEYS.join(', ')}.` };
  const hint = typo || 'In YAML, put an expression in quotes if it has a colon or a comma.';
  return { line, message: 'has to be an expression, or {rule, message, severity}', hint };
}

function readCheck(node: Node): Result<Check, NoCheck> {
  const { line } = node;
  if (node.kind === 'scalar') return success({ rule: node, severity: 'error' });
  const pairs = node.kind === 'map' ? node.pairs : [];
  const stray = pairs.find(({ key }) => !KEYS.includes(key));
  const [rule, message, severity] = KEYS.map((key) => pairs.findLast((pair) => pair.key === key)?.node);
  if (stray || rule?.kind !== 'scalar' || (message && message.kind !== 'scalar'))
    return failure(misshapen(line, stray?.key, rule));
  const level = severity?.kind === 'scalar' ? severity.text.trim() : (severity ?? 'error');
  if (level !== 'error' && level !== 'warning')
    return failure({ line, message: 'has a severity that is neither error nor warning' });
  // A flat format spells all of its checks in one text, which is then their place.
  const { start, end } = node;
  return success({ rule: rule.line ? rule : { ...rule, line, start, end }, message: message?.text, severity: level });
}

function readWhole(node: Node): Result<Check, NoCheck> {
  const check = readCheck(node);
  const { message, hint } = LOST_BANG;
  return check.ok && check.value.rule.lostBang ? failure({ line: node.line, message, hint }) : check;
}

const known = new WeakMap<readonly Node[], readonly Result<Check, NoCheck>[]>();

/** None for an annotation of another key. */
export function checksIn({ key, value }: Annotation): readonly Result<Check, NoCheck>[] {
  if (key !== 'checks' || value === undefined) return [];
  const nodes = value as NonNullable<Metadata['checks']>;
  return getOrAdd(known, nodes, () => nodes.map(readWhole));
}
