import {
  mentionOfName,
  readCondition,
  spanInFile,
  useOf,
  usesInExpression,
  type ModelNames,
  type Use,
  type UsePlace,
} from '@overmodel/model';
import {
  compile,
  dottedName,
  loopScope,
  meaningsOf,
  mentionsIn,
  type Mention,
  type StaticScope,
  type Template,
} from '@overmodel/render';
import { placeOf, type Source, type Span } from '@overmodel/text';
import type { Workspace } from '../project/workspace';
import type { ConfigDir, TemplateFile } from '../templates/config-dir';
import { syntaxOfName, type FileSettings, type SettingsEntry, type When } from '../templates/file-settings';

/** A name in a config dir. */
export interface ConfigUse extends Use {
  /**
   * - `tag`: in a template, or in a partial.
   * - `file-name`: in the name of a template.
   * - `setting`: the `when` or the `each` of `files.yaml`.
   * - `glob`: in a key of `files.yaml`, which spells a template's name.
   */
  readonly kind: 'tag' | 'file-name' | 'setting' | 'glob';
  /** None if no template depends on it: a glob, a partial that nothing includes, or a setting that is overridden. */
  readonly template: TemplateFile | undefined;
}

/** Under `each`, a template is rendered in a turn of a loop. */
function scopeOfSettings({ each }: FileSettings, names: ModelNames): StaticScope | undefined {
  return each && loopScope([dottedName(each.name)], names);
}

function useOfTag(mention: Mention, names: ModelNames, template: TemplateFile | undefined): ConfigUse {
  const locate = (): UsePlace => ({ line: placeOf(mention.source, mention.tag.start).line, span: mention });
  return { ...useOf(mention, names, mention.source.file, locate), kind: 'tag', template };
}

/** Those in its text, and in the partials that it includes. */
function usesInContent(config: ConfigDir, template: TemplateFile, names: ModelNames): ConfigUse[] {
  const { content, settings } = template;
  if (!content) return [];
  const options = { names, partials: config.partials(settings.syntax), scope: scopeOfSettings(settings, names) };
  return mentionsIn(content.template, options).map((mention) => useOfTag(mention, names, template));
}

function usesInName(template: TemplateFile, names: ModelNames): ConfigUse[] {
  const { path, file, settings } = template;
  const mentions = mentionsIn(compile('', path, syntaxOfName(path, settings)), {
    names,
    scope: scopeOfSettings(settings, names),
  });
  return mentions.map((span) => ({ ...useOf(span, names, file, () => ({ span })), kind: 'file-name', template }));
}

/** An entry's names are read once for each template that it matches, since that decides what they mean. */
function usesInEntry(
  { file, text }: Source,
  entry: SettingsEntry,
  template: TemplateFile | undefined,
  names: ModelNames,
): ConfigUse[] {
  const { glob, settings } = entry;
  const inForce = template?.settings ?? settings;
  const scope = scopeOfSettings(inForce, names);
  const useAt = (mention: Mention, node: Span): Use =>
    useOf(mention, names, file, () => ({ line: glob.line, span: spanInFile(mention, node, text) }));
  const ofGlob = mentionsIn(compile('', glob.key, syntaxOfName(glob.key, inForce)), { names, scope });
  const uses = ofGlob.map((mention): ConfigUse => ({ ...useAt(mention, glob), kind: 'glob', template: undefined }));
  function usesInWhen({ node, source }: When): Use[] {
    const isField = (name: string): boolean =>
      meaningsOf(name, scope, names).some((one) => names.presenceOf(one.name) !== 'none');
    const read = readCondition(node, isField);
    if (!read.ok) return [];
    if (read.value.kind === 'name') return [useAt(mentionOfName(read.value.name, 'shape', names, scope), node)];
    return usesInExpression(
      read.value.expression,
      { self: '', isInLoop: scope !== undefined, scope, source, node },
      names,
    );
  }
  const { when, each } = settings;
  const asSetting = (use: Use, isInForce: boolean): ConfigUse => ({
    ...use,
    kind: 'setting',
    template: isInForce ? template : undefined,
  });
  if (when) uses.push(...usesInWhen(when).map((use) => asSetting(use, inForce.when === when)));
  if (each) uses.push(asSetting(useAt(mentionOfName(each.name, 'members', names), each.span), inForce.each === each));
  return uses;
}

function usesInSettings({ settingsFile, templates }: ConfigDir, names: ModelNames): ConfigUse[] {
  if (!settingsFile) return [];
  const byPath = new Map(templates.map((template) => [template.path, template]));
  return settingsFile.entries.flatMap((entry) => {
    const matched = entry.matched.length ? entry.matched.map((path) => byPath.get(path)) : [undefined];
    return matched.flatMap((template) => usesInEntry(settingsFile, entry, template, names));
  });
}

/** The text of each template and each partial. */
export function textsIn(config: ConfigDir): Template[] {
  const partials = config.partials(undefined);
  const read = partials.names().map((name) => partials.get(name));
  return [
    ...config.templates.flatMap(({ content }) => content?.template ?? []),
    ...read.flatMap((partial) => (partial?.ok ? partial.value : [])),
  ];
}

export function usesInConfigDir(config: ConfigDir, names: ModelNames): ConfigUse[] {
  const uses = config.templates.flatMap((template) => [
    ...usesInContent(config, template, names),
    ...usesInName(template, names),
  ]);
  const seen = new Set([...config.templates.map(({ file }) => file), ...uses.map(({ file }) => file)]);
  const idle = textsIn(config).filter(({ file }) => !seen.has(file));
  return [
    ...uses,
    ...idle.flatMap((partial) => mentionsIn(partial, { names }).map((mention) => useOfTag(mention, names, undefined))),
    ...usesInSettings(config, names),
  ];
}

/** Whether a template could write a secret under some rules, in any of its branches. */
export function mayWriteSecret(workspace: Workspace, config: ConfigDir, template: TemplateFile): boolean {
  return usesInContent(config, template, workspace.layerUses().names).some(workspace.secretAnywhere().isReadBy);
}
