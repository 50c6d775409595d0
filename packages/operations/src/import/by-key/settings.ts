// What an import adds to overmodel.yaml.
import { resolve } from 'node:path';
import { relativePath, type Editing } from '@overmodel/core';
import { declarationOf, distinctRuleSets, isFolder, joinPath, type RuleSet } from '@overmodel/model';
import { editDocument, groupsOf, yamlEditor, yamlText, type KeyEdit } from '@overmodel/text';
import { setting } from '../file-settings';
import { settingText, starterSettings } from '../start';
import { homeOf, knownRulesOf, SOLE_APP, type Job } from './jobs';

const listOf = (values: Iterable<string>): string => `[${[...new Set(values)].map(settingText).join(', ')}]`;

/** The values of each rule, if the sets are all their combinations. */
function choicesOf(ruleSets: readonly RuleSet[]): (readonly [name: string, values: string])[] | undefined {
  const byName = groupsOf(ruleSets.flat(), ({ name }) => name).map(
    (rules) => [rules[0].name, new Set(rules.map(({ value }) => value))] as const,
  );
  const isWhole = byName.reduce((count, [, values]) => count * values.size, 1) === ruleSets.length;
  return isWhole ? byName.map(([name, values]) => [name, listOf(values)]) : undefined;
}

function matrixText(ruleSets: readonly RuleSet[]): string {
  const braced = (pairs: readonly (readonly [string, string])[]): string =>
    `{ ${pairs.map(([name, text]) => `${settingText(name)}: ${text}`).join(', ')} }`;
  const choices = choicesOf(ruleSets);
  if (choices) return braced(choices);
  return ruleSets
    .map((rules) => `\n  - ${braced(rules.map(({ name, value }) => [name, settingText(value)]))}`)
    .join('');
}

/** A matrix by values keeps its layout if it can stay one. */
function matrixEdits({ workspace }: Editing, name: string, ruleSets: readonly RuleSet[]): KeyEdit[] {
  const keys = ['apps', name, 'matrix'];
  const [block] =
    workspace.project.apps.find(({ declared }) => declared?.name === name)?.declared?.matrix?.blocks ?? [];
  const isByValues = block?.line === undefined && [...(block?.choices.values() ?? [])].every(({ length }) => length);
  const choices = isByValues ? choicesOf(ruleSets) : undefined;
  if (choices) return choices.flatMap(([rule, values]) => setting([...keys, rule], values));
  return [{ keys, value: undefined }, ...setting(keys, matrixText(ruleSets))];
}

const ruleSetsOf = ({ earlier, copies }: Job): RuleSet[] =>
  distinctRuleSets([...(earlier?.ruleSets ?? []), ...copies.map(({ rules }) => rules)]);

function appEdits(editing: Editing, job: Job): KeyEdit[] {
  const { workspace } = editing;
  const { name, configDir, targetDir } = job;
  if (targetDir === undefined) return matrixEdits(editing, name, ruleSetsOf(job));
  const matrix = matrixText(ruleSetsOf(job));
  const { cwd } = workspace.project;
  const lines = [
    `configDir: ${yamlText(relativePath(resolve(cwd, homeOf(workspace)), resolve(cwd, configDir)))}`,
    ...(targetDir === '.' ? [] : [`targetDir: ${yamlText(targetDir)}`]),
    `matrix:${matrix.startsWith('\n') ? '' : ' '}${matrix}`,
  ];
  return setting(['apps', name], `\n${lines.join('\n')}`.replaceAll('\n', '\n  '));
}

/** A project has either a config dir or apps. */
function soleAppEdits({ workspace }: Editing): KeyEdit[] {
  const {
    cwd,
    apps: [{ declared, configDir }],
  } = workspace.project;
  if (declared) return [];
  const path = relativePath(resolve(cwd, homeOf(workspace)), resolve(cwd, configDir));
  const app = isFolder(workspace.files, joinPath(configDir, 'files'))
    ? setting(['apps', SOLE_APP], `{ configDir: ${yamlText(path)} }`)
    : [];
  return [{ keys: ['configDir'], value: undefined }, ...app];
}

/** A rule that is new is declared with its values. One that lists its values gets the new ones. */
function ruleEdits({ workspace }: Editing, ruleSets: readonly RuleSet[]): KeyEdit[] {
  const known = knownRulesOf(workspace);
  return groupsOf(ruleSets.flat(), ({ name }) => name).flatMap((rules) => {
    const [{ name }, found] = [rules[0], rules.map(({ value }) => value)];
    const declared = declarationOf(workspace.project.declared, name);
    if (!declared && !known.some((rule) => rule.name === name))
      return setting(['rules', name], `{ values: ${listOf(found)} }`);
    const { values } = declared ?? {};
    return values && found.some((value) => !values.includes(value))
      ? setting(['rules', name, 'values'], listOf([...values, ...found]))
      : [];
  });
}

/** Gives the project file, if there is one. With `--as`, a model that only flags name gets none. */
export function writeSettings(editing: Editing, jobs: readonly Job[]): string | undefined {
  const { workspace, draft, problems, isFirst } = editing;
  const { projectFile, modelDirs } = workspace.project;
  const inPlace = jobs.filter(({ app }) => !app);
  if (!projectFile && !isFirst && !inPlace.length) return undefined;
  const ruleSets = jobs.flatMap(({ copies }) => copies.map(({ rules }) => rules));
  const edits = [
    // Without a model dir of its own, the values would go into the model that it extends.
    ...(modelDirs.length && modelDirs.every(({ isShared }) => isShared) ? setting(['modelDirs'], '[model]') : []),
    ...(projectFile ? ruleEdits(editing, ruleSets) : []),
    ...(inPlace.length ? soleAppEdits(editing) : []),
    ...inPlace.flatMap((job) => appEdits(editing, job)),
  ];
  const starter = starterSettings(
    ruleSets,
    !inPlace.length,
    modelDirs.map(({ path }) => path),
  );
  const file = projectFile ?? 'overmodel.yaml';
  problems.push(...draft.edit(file, (text) => editDocument(yamlEditor, projectFile ? text : starter, edits)));
  return file;
}
