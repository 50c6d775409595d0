import { problemsOf, readWhole } from '../data';
import { toJson, toYaml } from '../formats/serialize';
import { LIMITS, mebibytes } from '../limits';
import { error } from '../problem';
import {
  isTrue,
  isValue,
  parseBoolean,
  scalar,
  type Data,
  type Failed,
  type Found,
  type Scalar,
  type Value,
} from '../value';

export interface Helper {
  readonly usage: string;
  readonly least: number;
  readonly most: number;
  /** Whether an argument may be a variable without a value. */
  readonly acceptsUnset?: boolean;
  /** Arguments are read on demand, so that `default` and `or` do not need the ones that they pass over. */
  call(args: readonly (() => Found)[]): Found;
}

export const BLOCKS: readonly string[] = ['if', 'unless', 'each', 'with'];

function failure(code: string, message: string, hint?: string): Failed {
  return { kind: 'failed', problems: [error(code, message, { hint })] };
}

function tooLong(helper: string): Failed {
  return failure('limit', `The result of ${helper} is past the limit of ${mebibytes(LIMITS.valueLength)} for a value`);
}

function truth(holds: boolean): Scalar {
  return scalar('', String(holds), 'boolean');
}

/** A helper that needs a value for every argument. */
function strict(usage: string, least: number, most: number, call: (...values: Value[]) => Found): Helper {
  return {
    usage,
    least,
    most,
    call(args) {
      const found = args.map((arg) => arg());
      const problems = found.flatMap((one) => (isValue(one) ? [] : problemsOf(one)));
      return problems.length ? { kind: 'failed', problems } : call(...(found as Value[]));
    },
  };
}

/** Text made from other values is as secret as they are. */
function derive(helper: string, from: readonly Data[], text: string): Scalar | Failed {
  if (text.length > LIMITS.valueLength) return tooLong(helper);
  const secret = from.some((data) => data.secret);
  return scalar(from.find((data) => data.name)?.name ?? '', text, 'quoted', secret);
}

function onText(usage: string, change: (...texts: string[]) => string | undefined): Helper {
  const [helper = '', ...parameters] = usage.split(' ');
  return strict(usage, parameters.length, parameters.length, (...values) => {
    const other = values.find((value) => value.kind !== 'scalar');
    if (other)
      return failure(
        'wrong-argument',
        `${helper} needs text, but ${other.name} is a ${other.kind}`,
        'Pass it through join or json first.',
      );
    const text = change(...(values as Scalar[]).map((value) => value.text));
    return text === undefined ? tooLong(helper) : derive(helper, values as Scalar[], text);
  });
}

function serializer(as: 'json' | 'yaml', write: (data: Data) => string): Helper {
  return strict(`${as} VALUE`, 1, 1, (value) => {
    const data = readWhole(value);
    if (data.kind === 'failed') return data;
    const text = derive(as, [data], write(data));
    return text.kind === 'failed' ? text : { ...text, serializes: { as, data } };
  });
}

function join(list: Value, separator: Value = scalar('', ',', 'quoted')): Found {
  const data = readWhole(list);
  if (data.kind === 'failed') return data;
  const items =
    data.kind === 'items' ? data.items : data.kind === 'entries' ? data.entries.map(([, item]) => item) : [data];
  if (separator.kind !== 'scalar' || items.some((item) => item.kind !== 'scalar')) {
    return failure(
      'wrong-argument',
      `join needs a list of plain values and a text, and ${list.name} holds more`,
      'Use #each or json.',
    );
  }
  if (separator.text.length * (items.length - 1) > LIMITS.valueLength) return tooLong('join');
  return derive('join', [data, separator], (items as Scalar[]).map((item) => item.text).join(separator.text));
}

function indent(first: Value, second: Value): Found {
  // Helm puts the width first.
  const [value, width] =
    first.name === '' && first.kind === 'scalar' && first.typing === 'plain' ? [second, first] : [first, second];
  if (value.kind !== 'scalar' || width.kind !== 'scalar' || !/^\d{1,3}$/.test(width.text)) {
    return failure('wrong-argument', 'indent needs a text and a number of spaces', 'Write it as: indent (yaml NAME) 4');
  }
  const by = Number(width.text);
  const lines = value.text.split('\n');
  if (lines.length * by > LIMITS.valueLength) return tooLong('indent');
  const text = derive('indent', [value], lines.map((line) => line && ' '.repeat(by) + line).join('\n'));
  return text.kind === 'failed' ? text : { ...text, indents: { by, value } };
}

function replace(text: string, from: string, to: string): string | undefined {
  if (from === '') return text;
  const pieces = text.split(from);
  return pieces.length * (to.length - from.length) > LIMITS.valueLength ? undefined : pieces.join(to);
}

function urlencode(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function comparison(usage: string, wanted: boolean): Helper {
  const call = (args: readonly (() => Found)[]): Found => {
    const sides = args
      .map((arg) => arg())
      .map((side) => (side.kind === 'list' || side.kind === 'group' ? readWhole(side) : side));
    const broken = sides.find((side) => side.kind === 'failed' || side.kind === 'missing');
    if (broken) return broken as Found;
    const asBoolean = sides.some((side) => side.kind === 'scalar' && side.typing === 'boolean');
    const [a, b] = sides.map((side) => {
      if (side.kind === 'scalar') return asBoolean ? (parseBoolean(side.text) ?? side.text) : side.text;
      return side.kind === 'items' || side.kind === 'entries' ? toJson(side) : undefined;
    });
    return truth((a === b) === wanted);
  };
  return { usage, least: 2, most: 2, acceptsUnset: true, call };
}

/** Gives `answer` at the first argument whose truth is `stopAt`, and the opposite if there is none. */
function logical(usage: string, most: number, stopAt: boolean, answer: boolean): Helper {
  const call = (args: readonly (() => Found)[]): Found => {
    for (const arg of args) {
      const found = arg();
      if (found.kind === 'failed' || found.kind === 'missing') return found;
      if (isTrue(found) === stopAt) return truth(answer);
    }
    return truth(!answer);
  };
  return { usage, least: 1, most, acceptsUnset: true, call };
}

function firstSet(args: readonly (() => Found)[]): Found {
  let found = args[0]!();
  for (let next = 1; found.kind === 'unset' && next < args.length; next++) found = args[next]!();
  return found;
}

export const HELPERS: ReadonlyMap<string, Helper> = new Map([
  ['default', { usage: 'default NAME FALLBACK', least: 2, most: Infinity, acceptsUnset: true, call: firstSet }],
  ['eq', comparison('eq A B', true)],
  ['ne', comparison('ne A B', false)],
  ['and', logical('and A B', Infinity, false, false)],
  ['or', logical('or A B', Infinity, true, true)],
  ['not', logical('not A', 1, true, false)],
  ['upper', onText('upper TEXT', (text) => text.toUpperCase())],
  ['lower', onText('lower TEXT', (text) => text.toLowerCase())],
  ['replace', onText('replace TEXT OLD NEW', replace)],
  ['join', strict('join LIST SEPARATOR', 1, 2, join)],
  ['json', serializer('json', toJson)],
  ['yaml', serializer('yaml', toYaml)],
  ['base64', onText('base64 TEXT', (text) => Buffer.from(text).toString('base64'))],
  ['urlencode', onText('urlencode TEXT', urlencode)],
  ['indent', strict('indent TEXT SPACES', 2, 2, indent)],
  ['raw', strict('raw VALUE', 1, 1, (value) => value)],
]);
