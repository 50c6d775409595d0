import { environmentName } from '@overmodel/model';
import { compile, render, scalar, toJson, type Data, type FormatName, type Found } from '@overmodel/render';
import { error, manageable, type Problem } from '@overmodel/text';
import { leavesOf, type Leaf } from './read-values';

export const textOf = (data: Data): string => (data.kind === 'scalar' ? data.text : toJson(data));

/** Two variables with one name in an environment. */
export function nameClashes(names: readonly string[]): Problem[] {
  const owners = new Map<string, string>();
  return names.flatMap((name) => {
    const key = environmentName(name);
    const rival = owners.get(key);
    owners.set(key, name);
    if (!rival) return [];
    const message = `${rival} and ${name} would both be the environment variable ${key}`;
    return error('name-clash', message, { hint: 'Rename one of them.', variable: name });
  });
}

/** The leaves by their names in an environment. */
export function environmentOf(data: Data, problems: Problem[]): Map<string, Leaf> {
  const leaves = leavesOf(data, false).filter(([, { kind }]) => kind !== 'null');
  problems.push(...manageable(nameClashes(leaves.map(([name]) => name))));
  return new Map(leaves.map((leaf) => [environmentName(leaf[0]), leaf]));
}

/** Lines of `key=value`, escaped by the code that escapes templates. */
export function assignmentLines(
  entries: readonly (readonly [key: string, leaf: Leaf])[],
  format: FormatName,
  problems: Problem[],
): string {
  const template = compile('', entries.map(([key], index) => `${key}=<<v${index}>>\n`).join(''), 'angle');
  const values = entries.map(([, [name, data]]) => scalar(name, textOf(data), 'quoted'));
  const lookup = (id: string): Found => values[Number(id.slice(1))] ?? { kind: 'failed', problems: [] };
  const rendered = render(template, lookup, { format });
  problems.push(
    ...rendered.problems.map(({ code, message, variable }) =>
      error(code, message, { variable, hint: 'Use another format, or `overmodel run`.' }),
    ),
  );
  return rendered.text;
}
