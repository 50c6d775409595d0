import type { Model } from '@overmodel/model';
import {
  compile,
  error,
  escapePropertyKey,
  readWhole,
  render,
  scalar,
  toJson,
  toYaml,
  type Data,
  type Failed,
  type FormatName,
  type Found,
  type Problem,
  type Value,
} from '@overmodel/render';
import { closingProblems, openModel, type Workspace } from '../project/workspace';
import { conclude, someOf, type Report } from '../report';

export const EXPORT_FORMATS = ['json', 'yaml', 'properties', 'env'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** A report that is a document. */
export interface TextReport extends Report {
  readonly text?: string;
}

type Leaf = readonly [name: string, data: Data];

/** A secret, or a list with one among its items. */
function isAllOrNothingSecret(found: Found): boolean {
  if (found.kind === 'list') return !found.members && found.items.some((item) => isAllOrNothingSecret(item.read()));
  return found.kind === 'scalar' && found.secret && !found.members;
}

/** Every variable that has a value. */
export function readModel(model: Model, omitSecrets = false): Data | Failed {
  const skips = (found: Found): boolean => found.kind === 'unset' || (omitSecrets && isAllOrNothingSecret(found));
  const data = readWhole(model.lookup('') as Value, skips);
  return data.kind === 'failed' ? data : withoutHollowGroups(data, model);
}

/** A group whose members were all left out goes too. One that the model wrote as `{}` stays. */
function withoutHollowGroups(data: Data, model: Model): Data {
  if (data.kind !== 'entries') return data;
  const isHollow = (item: Data): boolean =>
    item.kind === 'entries' && !item.entries.length && Boolean(model.variables.get(item.name)?.members?.size);
  const entries = data.entries.map(([key, item]) => [key, withoutHollowGroups(item, model)] as const);
  return { ...data, entries: entries.filter(([, item]) => !isHollow(item)) };
}

/** By dotted name. A list is one leaf, unless `intoLists`. */
function leavesOf(data: Data, intoLists: boolean, name = ''): Leaf[] {
  if (data.kind === 'items' && intoLists)
    return data.items.flatMap((item, index) => leavesOf(item, true, `${name}[${index}]`));
  if (data.kind !== 'entries') return [[name, data]];
  return data.entries.flatMap(([key, item]) =>
    leavesOf(item, intoLists, !name ? key : key === 'value' && !name.endsWith(']') ? name : `${name}.${key}`),
  );
}

export function environmentName(name: string): string {
  return name
    .toUpperCase()
    .replace(/[^A-Z\d]/g, '_')
    .replace(/^\d/, '_$&');
}

export const textOf = (data: Data): string => (data.kind === 'scalar' ? data.text : toJson(data));

/** The leaves by their names in an environment. */
export function environmentOf(data: Data, problems: Problem[]): Map<string, Leaf> {
  const environment = new Map<string, Leaf>();
  for (const leaf of leavesOf(data, false)) {
    const key = environmentName(leaf[0]);
    const rival = environment.get(key)?.[0];
    if (rival)
      problems.push(
        error('name-clash', `${rival} and ${leaf[0]} would both be the environment variable ${key}`, {
          hint: 'Rename one of them.',
          variable: leaf[0],
        }),
      );
    environment.set(key, leaf);
  }
  return environment;
}

/** Lines of `key=value`, escaped by the code that escapes templates. */
export function assignmentLines(
  entries: readonly (readonly [key: string, leaf: Leaf])[],
  format: FormatName,
  problems: Problem[],
): string {
  const template = compile('', entries.map(([key], index) => `${key}=<<v${index}>>\n`).join(''), 'angle');
  const lookup = (id: string): Found => {
    const [name, data] = entries[Number(id.slice(1))]![1];
    return scalar(name, textOf(data), 'quoted');
  };
  const rendered = render(template, lookup, { format });
  problems.push(
    ...rendered.problems.map(({ code, message, variable }) =>
      error(code, message, { variable, hint: 'Use another format, or `overmodel run`.' }),
    ),
  );
  return rendered.text;
}

const WRITERS: Readonly<Record<ExportFormat, (data: Data, problems: Problem[]) => string>> = {
  json: (data) => `${toJson(data, false, '  ')}\n`,
  yaml: (data) => `${toYaml(data)}\n`,
  properties: (data, problems) =>
    assignmentLines(
      leavesOf(data, true).map((leaf) => [escapePropertyKey(leaf[0]).replaceAll('<', '\\u003C'), leaf]),
      'properties',
      problems,
    ),
  env: (data, problems) => assignmentLines([...environmentOf(data, problems)], 'env', problems),
};

export function exportModel(workspace: Workspace, format: ExportFormat, omitSecrets: boolean): TextReport {
  const shows = workspace.options.showSecrets && !omitSecrets;
  // A secret that will not be printed does not need its key.
  const { model, problems } = openModel(workspace, { standIns: shows ? undefined : 'unreadable' });
  const data = model && readModel(model, omitSecrets);
  let text: string | undefined;
  if (data?.kind === 'failed') {
    problems.push(...data.problems);
  } else if (data?.secret && !shows) {
    const names = leavesOf(data, true).flatMap(([name, leaf]) => (leaf.secret ? name : []));
    problems.push(
      error('secret', `The model holds secrets: ${someOf(names, 10)}`, {
        hint: 'Add --omit-secrets to leave them out, or --show-secrets to print them.',
      }),
    );
  } else if (data) {
    text = WRITERS[format](data, problems);
  }
  const report = conclude([...problems, ...(model ? closingProblems(model) : [])], workspace.project.strict);
  return { ...report, text: report.ok ? text : undefined };
}
