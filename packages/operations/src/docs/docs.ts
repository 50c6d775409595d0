import { assignmentLines, nameClashes, openWorkspace, pinnedRules, readVariable, type Options } from '@overmodel/core';
import { environmentName, isStandIn, replyParser, type Model } from '@overmodel/model';
import {
  conclude,
  distinct,
  getOrAdd,
  isError,
  manageable,
  markdownTable,
  markdownText,
  markdownValue,
  type Problem,
  type TextReport,
} from '@overmodel/text';
import { catalogueOf, factsOf, labelOfColumn, type Catalogue, type Cell, type Documented } from './catalogue';
import { pageOf } from './page';

export const DOCS_FORMATS = ['markdown', 'env', 'html'] as const;

/** Describes the model without running a command, reading the environment or decrypting. */
export function generateDocs(options: Options, format: (typeof DOCS_FORMATS)[number]): TextReport {
  const workspace = openWorkspace(options);
  const problems: Problem[] = [];
  const pinned = pinnedRules(workspace, problems);
  if (!pinned) return conclude(problems);

  const catalogue = catalogueOf(workspace, pinned, problems);
  if (problems.some(isError)) return conclude(manageable(distinct(problems)));
  const writers = {
    markdown: () => table(catalogue),
    html: () => pageOf(workspace, catalogue),
    env: () => exampleEnv(catalogue.variables, workspace.modelFor(pinned, catalogue.model?.use), problems),
  };
  const text = writers[format]();
  const report = conclude(problems, workspace.project);
  return { ...report, text: report.ok ? text : undefined };
}

function table({ columns, variables }: Catalogue): string {
  const spelled = new Map<Cell | undefined, string>();
  const rows = variables.map((variable) => [
    markdownValue(variable.name),
    markdownText(variable.metadata.description?.trim() ?? ''),
    markdownText(factsOf(variable)),
    ...columns
      .map((_, column) => variable.cells[column])
      .map((cell) => getOrAdd(spelled, cell, () => (cell ? markdownValue(cell[0]) : ''))),
  ]);
  return markdownTable(['variable', 'description', 'type', ...columns.map(labelOfColumn).map(markdownText)], rows);
}

/** Secrets, and whatever has no plain value under these rules, are left blank. */
function exampleEnv(variables: readonly Documented[], model: Model, problems: Problem[]): string {
  problems.push(...manageable(nameClashes(variables.map(({ name }) => name))));
  const isFilledGroup = ({ name }: Documented): boolean => {
    const variable = model.variables.get(name);
    return variable !== undefined && replyParser(model, variable) !== undefined;
  };
  const entries = variables
    .filter((variable) => !isFilledGroup(variable))
    .map((variable) => {
      const { name, metadata, secret } = variable;
      const key = environmentName(name);
      const comments = [...(metadata.description?.trim().split(/\r\n?|\n/) ?? []), factsOf(variable)].filter(Boolean);
      const data = readVariable(model, name);
      const plain = data.kind !== 'failed' && !data.secret && !secret && !isStandIn(data);
      const line = plain ? assignmentLines([[key, [name, data]]], 'env', []) : '';
      return comments.map((comment) => `# ${comment}\n`).join('') + (line || `${key}=\n`);
    });
  return entries.join('\n');
}
