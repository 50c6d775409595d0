import { distinct, error, LIMITS, manageable, PAST, type Problem, type ProblemCode } from '@overmodel/text';
import {
  isValue,
  nullIn,
  type Absent,
  type Data,
  type Failed,
  type Found,
  type Member,
  type Scalar,
  type Value,
} from './value';

const MOST_PROBLEMS = 2000;

export function problemsOf(found: Absent | Failed): readonly Problem[] {
  if (found.kind === 'failed') return found.problems;
  const { message, hint } = found.describe();
  return [error(found.kind === 'unset' ? 'no-value' : 'undefined-variable', message, { hint, variable: found.name })];
}

/**
 * Reads every member of a value, however deep. A member without a value is an error, unless `skips` leaves it out.
 * No item of a list is left out, since that would move the others.
 */
export function readWhole(whole: Value, skips?: (found: Found) => boolean): Data | Failed {
  if (whole.kind === 'scalar' && !whole.members) return whole;
  const problems: Problem[] = [];
  const chain: string[] = [];
  let nodes = 0;
  let length = 0;
  let stopped = false;

  function stop(code: ProblemCode, message: string): undefined {
    stopped = true;
    problems.push(error(code, message, { variable: whole.name }));
    return undefined;
  }

  function readMembers(name: string, members: readonly Member[], optional: boolean): [string, Data][] {
    const entries: [string, Data][] = [];
    chain.push(name);
    for (const member of members) {
      const data = stopped ? undefined : readOne(member, optional);
      if (data) entries.push([member.key, data]);
    }
    chain.pop();
    return entries;
  }

  function readOne(member: Member, optional: boolean): Data | undefined {
    const found = member.read();
    const blank = nullIn(found);
    if (blank) return blank;
    if (optional && skips?.(found)) return undefined;
    if (!isValue(found)) {
      problems.push(...problemsOf(found));
      stopped = problems.length > MOST_PROBLEMS;
      return undefined;
    }
    const label = whole.name || 'The model';
    if (++nodes > LIMITS.nodes) return stop('limit', `${label} is ${PAST.nodes}`);
    if (found.kind === 'scalar' && !found.members) {
      length += found.text.length;
      if (length <= (whole.name ? LIMITS.valueLength : LIMITS.targetBytes)) return found;
      return stop('limit', `${label} is ${whole.name ? PAST.valueLength : PAST.targetBytes}`);
    }
    // A value with children is its own member `value`, under its own name.
    const isOwnValue = member.key === 'value' && chain.at(-1) === found.name && chain.at(-2) !== found.name;
    if (!isOwnValue && chain.includes(found.name)) {
      return stop('cycle', `${found.name} contains itself: ${[...chain.filter(Boolean), found.name].join(' -> ')}`);
    }
    if (chain.length > LIMITS.depth) return stop('limit', `${label} nests ${PAST.depth}`);
    return readCollection(found);
  }

  function readCollection(value: Value): Data {
    const { name, members } = value;
    const entries = readMembers(name, members ?? (value.kind === 'list' ? value.items : []), members !== undefined);
    const secret = entries.some(([, data]) => data.secret);
    if (members) return { kind: 'entries', name, secret, entries };
    return { kind: 'items', name, secret, items: entries.map(([, data]) => data) };
  }

  const data = readCollection(whole);
  return problems.length ? { kind: 'failed', problems: manageable(distinct(problems)) } : data;
}

/** All of a value, `null` included, or why there is none. */
export function dataOf(found: Found, skips?: (found: Found) => boolean): Data | Failed {
  if (isValue(found)) return readWhole(found, skips);
  return nullIn(found) ?? { kind: 'failed', problems: problemsOf(found) };
}

/** The same data with other text in its scalars. Keys stay. */
export function mapScalars(data: Data, change: (value: Scalar) => Scalar): Data {
  if (data.kind === 'items') return { ...data, items: data.items.map((item) => mapScalars(item, change)) };
  if (data.kind === 'entries')
    return { ...data, entries: data.entries.map(([key, item]) => [key, mapScalars(item, change)]) };
  return data.kind === 'null' ? data : change(data);
}
