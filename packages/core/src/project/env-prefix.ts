import { variablesByEnvName, type EnvPrefix, type Model } from '@overmodel/model';
import { nearest, notice, type Notice } from '@overmodel/text';
import type { Project } from './project';

/** Without the variables that give a rule, and without our own. */
export function envPrefixOf({ envPrefix: prefix, inputs, declared }: Project): EnvPrefix | undefined {
  if (prefix === undefined) return undefined;
  const isTaken = (name: string): boolean =>
    /^OVERMODEL_(?:AGE_KEY|ALLOW_COMMANDS|DEBUG)/.test(name) || declared.some(({ env }) => env?.includes(name));
  return { prefix, names: inputs.variablesWith(prefix).filter((name) => !isTaken(name)) };
}

/** For those that name no variable of this model, and none under other rules. */
export function unusedEnvNotices({ prefix, names }: EnvPrefix, model: Model, union: () => Model): Notice[] {
  const namesIn = (one: Model): string[] => [
    ...variablesByEnvName(one, prefix).keys(),
    ...one.annotations.flatMap(({ key, value }) => (key === 'env' ? String(value) : [])),
  ];
  const taken = new Set([...model.metadata.values()].map(({ env }) => env));
  const doubtful = names.filter((name) => !taken.has(name));
  const known = new Set(doubtful.length && !model.incomplete ? [model, union()].flatMap(namesIn) : doubtful);
  return doubtful
    .filter((name) => !known.has(name))
    .map((name) => {
      const near = nearest(name, known);
      const hint = near ? `Did you mean ${near}?` : 'Declare its variable in the model, or unset it.';
      return notice('unused-env', `The environment variable ${name} has the envPrefix, and names no variable`, {
        hint,
      });
    });
}
