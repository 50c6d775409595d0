import type { Absent, Failed, Found, Lookup } from '@overmodel/render';
import { error, type Notice, type Problem, type ProblemCode } from '@overmodel/text';
import type { Declared } from '../layers/declaration';
import type { Layer } from '../layers/layer';
import type { RuleSet } from '../layers/rule-set';
import type { Merged, Variable } from '../merge/variable';
import type { Metadata } from '../metadata/metadata';
import { placeOfSetting, type Setting } from '../settings/setting';
import type { SopsLayer } from '../sops/sops-layer';
import type { Sources } from '../sources/sources';

/**
 * Which values that are out of reach get a stand-in:
 * - `unreadable`: secrets whose key, file or command is not at hand;
 * - `secrets`: those, and secrets that have no value or are not declared;
 * - `passive`: all that a passive process leaves alone, secret or not;
 * - `sources`: everything from a key, file, command or the environment, without trying it.
 */
export type StandIns = 'unreadable' | 'secrets' | 'passive' | 'sources';

export interface ResolveOptions {
  readonly merged: Merged;
  readonly rules: RuleSet;
  readonly declared: Declared;
  readonly sources: Sources;
  readonly standIns?: StandIns;
  readonly fillsBlanks?: boolean;
  readonly lacksSecretDir?: boolean;
  /** Some layer could not be read, and it may be the one that marks a value as secret. */
  readonly incomplete: boolean;
  /** The names of some layer are encrypted, so it may have any. */
  readonly hasLocked: boolean;
  readonly sops: ReadonlyMap<Layer, SopsLayer>;
  isSecret(variable: Variable): boolean;
  isSecretValue(name: string, text: string): boolean;
  absent(kind: Absent['kind'], name: string): Absent | Failed;
}

/** What has been resolved of one model so far, and the way to resolve more. */
export interface Resolution extends ResolveOptions {
  readonly resolved: Map<Variable, Found>;
  readonly references: Map<Variable, Set<Variable>>;
  /** The length of each variable's longest chain of references. */
  readonly depths: Map<Variable, number>;
  /** The variables that are being resolved, outermost first. */
  readonly chain: Variable[];
  readonly warnings: Problem[];
  readonly valueNotices: Notice[];
  /** What each source with a `format` gave. */
  readonly fetchedGroups: Map<Variable, Found>;
  /** For each layer, its values whose braces look like another tool's. */
  readonly foreignBraces: Map<Layer, readonly Setting[]>;
  readonly lookup: Lookup;
  resolve(variable: Variable): Found;
}

/** Whether a layer that cannot be read here is left out, so that any name may lie in it. */
export const leavesLockedOut = (standIns: StandIns | undefined): boolean =>
  standIns === 'secrets' || standIns === 'passive';

/** An error at the line that gives the variable its value. */
export function failedAt({ winner, name }: Variable, code: ProblemCode, message: string, hint?: string): Failed {
  return {
    kind: 'failed',
    problems: [error(code, message, { ...(winner && placeOfSetting(winner)), hint, variable: name })],
  };
}

/** The environment variable that gives the value, if one does, and what it holds. */
export function environmentOverride(
  { winner }: Variable,
  metadata: Metadata | undefined,
  { variable }: Sources,
): { readonly name: string; readonly text: string } | undefined {
  const name = winner?.layer.byCaller ? undefined : metadata?.env;
  const text = name && variable(name);
  return name && text ? { name, text } : undefined;
}
