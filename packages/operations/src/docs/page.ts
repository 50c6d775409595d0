import { hash } from 'node:crypto';
import { optionalConfigDirs, UseIndex, type Workspace } from '@overmodel/core';
import type { RuleSet } from '@overmodel/model';
import { factsOf, labelOfColumn, type Catalogue } from './catalogue';
import type { PageData, PageRow } from './page-data';

const MOST_SHOWN = 5;

function dataOfPage(workspace: Workspace, { columns, variables }: Catalogue): PageData {
  const index = new UseIndex(workspace, optionalConfigDirs(workspace));
  function usersOf(name: string): string[] {
    const { templates, variables: builtFromIt } = index.usersOf(name);
    // For `when` and `each`, the template tells a reader more than files.yaml does.
    const files = templates.map(({ use }) => (use.kind === 'setting' && use.template?.file) || use.file);
    return [...new Set([...files, ...builtFromIt])];
  }
  const rows = variables.map((variable): PageRow => {
    const { name, metadata, secret, cells } = variable;
    const differs = (column: number): boolean =>
      !column || cells[column]?.[0] !== cells[0]?.[0] || cells[column]?.[1] !== cells[0]?.[1];
    const own = Object.fromEntries(
      columns.flatMap((_, column) => (differs(column) ? [[column, cells[column] ?? null]] : [])),
    );
    return {
      name,
      description: metadata.description?.trim() ?? '',
      facts: factsOf(variable),
      users: usersOf(name),
      cells: own,
      secret,
    };
  });
  // The reader compares environments first: the values of the rule that is called so, or else of the first.
  const ruleOf = (rules: RuleSet): string | undefined =>
    rules.length === (columns[0]?.length ?? 0) + 1 ? rules.at(-1)?.name : undefined;
  const main =
    columns.map(ruleOf).find((name) => /^env|^stage|^profile/i.test(name ?? '')) ?? columns.map(ruleOf).find(Boolean);
  const shown = columns.flatMap((rules, column) => (main && ruleOf(rules) === main ? column : [])).slice(0, MOST_SHOWN);
  return { columns: columns.map(labelOfColumn), shown: shown.length > 1 ? shown : [0, ...shown], rows };
}

/** The bundler fills them in, from `page/`. */
declare const OVERMODEL_PAGE_SCRIPT: string, OVERMODEL_PAGE_STYLE: string;

/** One file, which the browser lets make no request and run no other script. */
export function pageOf(workspace: Workspace, catalogue: Catalogue): string {
  const [script, style] = [OVERMODEL_PAGE_SCRIPT, OVERMODEL_PAGE_STYLE];
  const allowed = (source: string): string => `'sha256-${hash('sha256', source, 'base64')}'`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Configuration</title>
<style>${style}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script id="data" type="application/json">${JSON.stringify(dataOfPage(workspace, catalogue)).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}
