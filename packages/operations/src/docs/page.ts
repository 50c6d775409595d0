import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesUsedIn, optionalConfigDirs, type Workspace } from '@overmodel/core';
import type { RuleSet } from '@overmodel/model';
import { compile, mayHoldTags, namesIn } from '@overmodel/render';
import { getOrAdd } from '@overmodel/text';
import { factsOf, labelOfColumn, type Catalogue } from './catalogue';
import type { PageData, PageRow } from './page-data';

const MOST_SHOWN = 5;

/** By each name that something mentions, what does. */
function mentionsIn(workspace: Workspace): Map<string, Set<string>> {
  const users = new Map<string, Set<string>>();
  const add = (name: string, user: string): unknown => getOrAdd(users, name, () => new Set()).add(user);
  for (const { content, file, settings } of optionalConfigDirs(workspace).flatMap(({ templates }) => templates))
    for (const { name } of [
      ...(content ? namesUsedIn(content.template, workspace.union()) : []),
      settings.when,
      settings.each,
    ].filter((one) => one !== undefined))
      add(name, file);
  for (const { name, settings } of workspace.union().variables.values())
    for (const { node } of settings)
      if (node.kind === 'scalar' && mayHoldTags(node.text))
        for (const tag of namesIn(compile('', node.text))) add(tag.name, name);
  return users;
}

function dataOfPage(workspace: Workspace, { columns, variables }: Catalogue): PageData {
  const mentions = mentionsIn(workspace);
  function usersOf(name: string): string[] {
    const users = new Set(
      name.split('.').flatMap((_, depth, parts) => [...(mentions.get(parts.slice(0, depth + 1).join('.')) ?? [])]),
    );
    for (const user of users) for (const further of mentions.get(user) ?? []) users.add(further);
    return [...users];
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

/** One file, which the browser lets make no request and run no other script. The build puts the script and the style beside this code. */
export function pageOf(workspace: Workspace, catalogue: Catalogue): string {
  const [script = '', style = ''] = ['page.js', 'page.css'].map((name) => readFileSync(join(__dirname, name), 'utf8'));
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
