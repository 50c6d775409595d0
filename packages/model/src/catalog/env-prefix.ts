// `envPrefix`: an environment variable for every declared one.
import { error, getOrAdd, notice, type Notice } from '@overmodel/text';
import { finalAround } from '../merge/finals';
import { isListInTree } from '../merge/named-items';
import type { Merged, Variable } from '../merge/variable';
import type { ReadVariable } from '../outside/outside';
import type { Findings } from '../settings/annotations';

export function environmentName(name: string): string {
  return name
    .toUpperCase()
    .replace(/[^A-Z\d]/g, '_')
    .replace(/^\d/, '_$&');
}

export interface EnvPrefix {
  readonly prefix: string;
  /** The environment variables with that prefix that are set. */
  readonly names: readonly string[];
}

/** A value or a whole list, as `run` passes them on. */
function leavesBelow(variable: Variable): Variable[] {
  const { winner, members, settings, parent } = variable;
  const isDeclared = parent !== undefined && settings.some(({ layer }) => !layer.byCaller);
  const own = isDeclared && (winner || !members?.size) ? [variable] : [];
  const hasItems = winner !== undefined && isListInTree(variable);
  return hasItems ? own : [...own, ...[...(members?.values() ?? [])].flatMap(leavesBelow)];
}

/** The variables that each environment variable would stand for. */
export function variablesByEnvName({ root }: Merged, prefix: string): Map<string, Variable[]> {
  const byName = new Map<string, Variable[]>();
  for (const leaf of leavesBelow(root)) getOrAdd(byName, prefix + environmentName(leaf.name), () => []).push(leaf);
  return byName;
}

const finalNotice = (env: string, { name }: Variable): Notice =>
  notice('unused-env', `The environment variable ${env} is ignored, since ${name} is final`, { hint: 'Unset it.' });

/** Gives the metadata `env` to the variables that the environment has a value for. One's own `env` comes first. */
export function withEnvPrefix(
  merged: Merged,
  { prefix, names }: EnvPrefix,
  read: ReadVariable,
  { problems, notices }: Findings,
): Merged {
  const byName = variablesByEnvName(merged, prefix);
  const metadata = new Map(merged.metadata);
  for (const env of names) {
    const [variable, rival] = byName.get(env) ?? [];
    const own = variable && metadata.get(variable.name);
    const hint = 'Unset it, and give the one that you mean an `env` of its own.';
    if (rival)
      problems.push(error('name-clash', `${env} stands for both ${variable?.name} and ${rival.name}`, { hint }));
    else if (variable && finalAround(merged, variable.name)) notices.push(finalNotice(env, variable));
    else if (variable && !(own?.env && read(own.env))) metadata.set(variable.name, { ...own, env });
  }
  return { ...merged, metadata };
}
