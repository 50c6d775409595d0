import type { Failed, Found, Lookup } from '@overmodel/render';
import { getOrAdd, LIMITS, PAST, type Notice, type Problem } from '@overmodel/text';
import type { Variable } from '../merge/variable';
import { compute } from './compute';
import { lookUp } from './look-up';
import { failedAt, type Resolution, type ResolveOptions } from './resolution';

export interface Resolver {
  readonly lookup: Lookup;
  /** Every variable that has been asked for so far, with what it came to. */
  readonly resolved: ReadonlyMap<Variable, Found>;
  /** The variables that each resolved value refers to. */
  readonly references: ReadonlyMap<Variable, ReadonlySet<Variable>>;
  readonly warnings: readonly Problem[];
  readonly valueNotices: readonly Notice[];
  readonly fetchedGroups: ReadonlyMap<Variable, Found>;
}

/** Resolves variables on demand, each once. */
export function createResolver(options: ResolveOptions): Resolver {
  const hasSchemas = options.merged.annotations.some(({ key }) => key === 'schema');
  const resolution: Resolution = {
    ...options,
    resolved: new Map(),
    references: new Map(),
    depths: new Map(),
    chain: [],
    warnings: [],
    valueNotices: [],
    fetchedGroups: new Map(),
    foreignBraces: new Map(),
    lookup(name) {
      const found = lookUp(resolution, name);
      return (hasSchemas && !resolution.chain.length && unmetSchemaAbove(resolution, name)) || found;
    },
    resolve: (variable) => resolveVariable(resolution, variable),
  };
  const { lookup, resolved, references, warnings, valueNotices, fetchedGroups } = resolution;
  return { lookup, resolved, references, warnings, valueNotices, fetchedGroups };
}

/** A member is held to the schema of the list or group that it is in. */
function unmetSchemaAbove({ merged, resolve }: Resolution, name: string): Failed | undefined {
  for (let up = merged.variables.get(name)?.parent; up; up = up.parent) {
    const whole = merged.metadata.get(up.name)?.schema === undefined ? undefined : resolve(up);
    if (whole?.kind === 'failed') return whole;
  }
  return undefined;
}

function resolveVariable(resolution: Resolution, variable: Variable): Found {
  const { chain, references, resolved, depths } = resolution;
  const user = chain.at(-1);
  if (user) getOrAdd(references, user, () => new Set()).add(variable);
  let found = resolved.get(variable);
  if (!found && chain.includes(variable)) {
    const names = [...chain.slice(chain.indexOf(variable)), variable].map(({ name }) => name);
    return failedAt(
      variable,
      'cycle',
      `These values refer to each other in a cycle: ${names.join(' -> ')}`,
      'Give one of them a value of its own.',
    );
  }
  if (!found) resolved.set(variable, (found = computeWithinLimit(resolution, variable)));
  if (user) depths.set(user, Math.max(depths.get(user) ?? 0, (depths.get(variable) ?? 0) + 1));
  return found;
}

function computeWithinLimit(resolution: Resolution, variable: Variable): Found {
  const { chain, depths } = resolution;
  if (chain.length <= LIMITS.depth) {
    chain.push(variable);
    const found = compute(resolution, variable);
    chain.pop();
    if (found.kind === 'failed' || (depths.get(variable) ?? 0) <= LIMITS.depth) return found;
  }
  const [outermost = variable] = chain;
  return failedAt(outermost, 'limit', `The references of ${outermost.name} are ${PAST.depth}`);
}
