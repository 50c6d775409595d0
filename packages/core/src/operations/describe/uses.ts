// Which tags use a variable.
import type { Model } from '@overmodel/model';
import { namesIn } from '@overmodel/render';
import { placeOf, type Place } from '@overmodel/text';
import { isAtOrBelow } from '../../editing/model-file';
import { renderText } from '../../templates/target';
import { renderTargets } from '../../templates/targets';
import { configDirsOf, type Workspace } from '../../workspace/workspace';

export type TemplateUse = Place & { readonly through?: string };

/** The variables whose values lead to this one, by the references that resolving them followed. */
function usersOf(model: Model, name: string): Set<string> {
  const users = new Set([name]);
  for (const user of users) {
    for (const [variable, used] of model.references)
      if ([...used].some((one) => isAtOrBelow(user, one.name) || isAtOrBelow(one.name, user))) users.add(variable.name);
  }
  return users;
}

export function usesOf(workspace: Workspace, model: Model, name: string): TemplateUse[] {
  const mentions: (Place & { readonly name: string })[] = [];
  for (const config of configDirsOf(workspace)) {
    for (const target of renderTargets({ config, model }).targets) {
      for (const { value, source, from } of renderText({ config, model }, target)?.segments() ?? [])
        if (value?.name) mentions.push({ name: value.name, ...placeOf(source, from) });
    }
    for (const { content, file, path, settings } of config.templates) {
      if (content)
        for (const tag of namesIn(content.template))
          mentions.push({ name: tag.name, ...placeOf(content.template, tag.offset) });
      for (const [, inName = ''] of path.matchAll(/(?:\{\{|<<)\s*([^\s{}<>]+)/g)) mentions.push({ name: inName, file });
      if (settings.when) mentions.push({ name: settings.when.name, ...settings.when.place });
    }
  }
  const users = [...usersOf(model, name)];
  const uses = mentions.flatMap(({ name: mentioned, file = '', line }) => {
    const user = users.find(
      (one) =>
        isAtOrBelow(mentioned, one) ||
        (isAtOrBelow(one, mentioned) && model.variables.get(mentioned)?.winner?.node.kind !== 'scalar'),
    );
    return user === undefined ? [] : [{ file, line, through: user === name ? undefined : user }];
  });
  return [...new Map(uses.reverse().map((use) => [`${use.file}:${use.line}`, use])).values()].sort(
    (a, b) => a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0),
  );
}
