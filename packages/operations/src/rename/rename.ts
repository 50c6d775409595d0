import {
  changedOutputs,
  editProject,
  layerRuleSets,
  namesInLayer,
  openModelFile,
  optionalConfigDirs,
  renderTargets,
  renderText,
  SETTINGS_FILES,
  type ConfigDir,
  type Editing,
  type EditOptions,
  type EditReport,
  type Workspace,
} from '@overmodel/core';
import { isAtOrBelow, joinPath, placeOfSetting } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import {
  error,
  getOrAdd,
  isError,
  membersOfNode,
  parseDocuments,
  success,
  suggest,
  withSplices,
  yamlParser,
  type Flaw,
  type Problem,
  type Result,
} from '@overmodel/text';
import { renameInModelFile } from './rename-keys';
import { renamed, renameInTags, renameInText, type Renaming } from './rename-tags';

function refusal(workspace: Workspace, { from, to }: Renaming): Problem | undefined {
  const { variables } = workspace.union();
  if (!variables.has(from))
    return error('undefined-variable', `${from} is not declared in any layer`, {
      variable: from,
      hint: suggest(from, [...variables.keys()]),
    });
  if (!/^[\p{L}_][\p{L}\p{N}_-]*(?:\.[\p{L}\p{N}_-]+)*$/u.test(to) || /(?:^|\.)(?:value$|_metadata)/.test(to))
    return error('usage', `${to} cannot be the new name`, {
      hint: 'Use letters, digits, _ and -, with dots between the parts.',
    });
  const [taken] = variables.get(to)?.settings ?? [];
  if (variables.has(to))
    return error('not-editable', `${to} exists already`, { ...(taken && placeOfSetting(taken)), variable: to });
  return isAtOrBelow(to, from)
    ? error('not-editable', `${from} cannot be moved into itself`, { hint: 'Rename it twice, by way of another name.' })
    : undefined;
}

/** By the file of each template and partial, what its tags write under the rules of any layer. */
function usesIn(workspace: Workspace, config: ConfigDir): Map<string, Map<number, Set<string>>> {
  const uses = new Map<string, Map<number, Set<string>>>();
  for (const rules of layerRuleSets(workspace)) {
    const renderer = { config, model: workspace.modelFor(rules, { standIns: 'sources' }) };
    const withBlocks = {
      ...config,
      templates: config.templates.filter(({ content, settings }) => content?.template.hasLogic || settings.each),
    };
    for (const target of renderTargets({ ...renderer, config: withBlocks }).targets)
      for (const { source, from, value } of renderText(renderer, target)?.segments() ?? [])
        if (value?.name)
          getOrAdd(
            getOrAdd(uses, source.file, () => new Map()),
            from,
            () => new Set(),
          ).add(value.name);
  }
  return uses;
}

function renameInSettings(text: string, renaming: Renaming): Result<string, Flaw> {
  const parsed = parseDocuments(yamlParser, text);
  if (!parsed.ok) return parsed;
  const entries = parsed.value.flatMap((document) => membersOfNode(document));
  const names = entries
    .flatMap(({ node }) => membersOfNode(node))
    .flatMap(({ key, node }) => ((key === 'when' || key === 'each') && node.kind === 'scalar' ? node : []));
  return success(
    withSplices(text, [
      ...entries.map(({ start, end }) => ({ start, end, text: renameInText(text.slice(start, end), renaming) })),
      ...names.map(({ start, end, text: name }) => ({
        start,
        end,
        text: text.slice(start, end).replace(name, () => renamed(name, renaming)),
      })),
    ]),
  );
}

function renameInConfigDir({ workspace, draft, problems }: Editing, config: ConfigDir, renaming: Renaming): void {
  const { configDir } = config.app;
  const uses = usesIn(workspace, config);
  const partials = config.partials(undefined);
  const templates = [
    ...config.templates.flatMap(({ content }) => content?.template ?? []),
    ...partials
      .names()
      .map((name) => partials.get(name))
      .flatMap((partial) => (partial?.ok ? partial.value : [])),
  ];
  for (const template of templates) {
    const text = renameInTags(template, renaming, uses.get(template.file));
    if (text !== template.text) problems.push(...draft.edit(template.file, () => success(text)));
  }
  for (const { path, file } of config.templates.filter((one) => renameInText(one.path, renaming) !== one.path)) {
    draft.write(joinPath(configDir, `files/${renameInText(path, renaming)}`), draft.read(file), file);
    draft.write(file, undefined);
  }
  for (const file of SETTINGS_FILES.map((name) => joinPath(configDir, name)))
    if (draft.read(file)) problems.push(...draft.edit(file, (text) => renameInSettings(text, renaming)));
}

/** Renames a variable or a group everywhere in the project, if every output then stays the same. */
export function renameVariable(options: EditOptions, from: string, to: string): Promise<EditReport> {
  const renaming = { from: dottedName(from), to };
  return editProject(options, (editing) => {
    const { workspace, draft, problems } = editing;
    const refused = refusal(workspace, renaming);
    const configs = optionalConfigDirs(workspace);
    problems.push(...(refused ? [refused] : []), ...configs.flatMap((config) => config.problems.filter(isError)));
    if (problems.some(isError)) return;
    const lastPart = renaming.from.replace(/.*\./, '');
    for (const file of new Set(workspace.catalog.layers.map((layer) => layer.file))) {
      const layers = workspace.catalog.layers.filter((layer) => layer.file === file);
      const hasIt = layers.some((layer) =>
        namesInLayer(workspace, layer).some((name) => isAtOrBelow(name, renaming.from)),
      );
      // A file that cannot be edited is no obstacle as long as it has nothing of the name.
      problems.push(
        ...draft.edit(file, (text) =>
          hasIt || (text.includes(lastPart) && openModelFile(file, text).ok)
            ? renameInModelFile(file, text, renaming)
            : success(text),
        ),
      );
    }
    for (const config of new Map(configs.map((one) => [one.app.configDir, one])).values())
      renameInConfigDir(editing, config, renaming);
    if (!problems.some(isError))
      problems.push(...changedOutputs(workspace, editing.reopen(), { newNameOf: (name) => renamed(name, renaming) }));
  });
}
