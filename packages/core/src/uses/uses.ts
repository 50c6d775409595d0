// Which tags use a variable.
import { isAtOrBelow, type Model } from '@overmodel/model';
import { namesIn, type Template } from '@overmodel/render';
import { placeOf, type Place } from '@overmodel/text';
import type { Workspace } from '../project/workspace';
import { configDirsOf } from '../wanted/all-rules';
import { renderText } from '../wanted/target';
import { renderTargets } from '../wanted/targets';

export type TemplateUse = Place & { readonly through?: string };

type NameInUse = Place & { readonly name: string };

/** The variables whose values lead to this one, by the references that resolving them followed. */
function usersOf(model: Model, name: string): Set<string> {
  const users = new Set([name]);
  for (const user of users) {
    for (const [variable, used] of model.references)
      if ([...used].some((one) => isAtOrBelow(user, one.name) || isAtOrBelow(one.name, user))) users.add(variable.name);
  }
  return users;
}

/** The names that a template may read, in branches taken or not. `#with` uses only the members of a group that are named inside it. */
export function namesUsedIn(template: Template, { variables }: Model): ReturnType<typeof namesIn> {
  /** For each `#with` that is open, the names that its subject may have. */
  const subjects: string[][] = [];
  const asField = (name: string, subject: string): string =>
    name === 'this' ? subject : `${subject}.${name.replace(/^this\./, '')}`;
  return template.tags.flatMap((tag) => {
    const sign = tag.kind === 'logic' ? /^~?\s*([#/])\s*with\b/.exec(tag.body)?.[1] : undefined;
    const names = namesIn({ ...template, tags: [tag] }).flatMap(({ name }) => [
      name,
      ...subjects.flat().map((subject) => asField(name, subject)),
    ]);
    const groups =
      sign === '#' && !tag.body.includes('(')
        ? names.filter((name) => variables.get(name)?.members && !variables.get(name)?.winner)
        : [];
    if (sign === '#') subjects.push(groups);
    if (sign === '/') subjects.pop();
    return names.filter((name) => !groups.includes(name)).map((name) => ({ name, offset: tag.start }));
  });
}

function mentionsIn(workspace: Workspace, model: Model): NameInUse[] {
  const mentions: NameInUse[] = [];
  for (const config of configDirsOf(workspace)) {
    for (const target of renderTargets({ config, model }).targets) {
      for (const { value, source, from } of renderText({ config, model }, target)?.segments() ?? [])
        if (value?.name) mentions.push({ name: value.name, ...placeOf(source, from) });
    }
    for (const { content, file, path, settings } of config.templates) {
      if (content)
        for (const tag of namesUsedIn(content.template, model))
          mentions.push({ name: tag.name, ...placeOf(content.template, tag.offset) });
      for (const [, inName = ''] of path.matchAll(/(?:\{\{|<<)\s*([^\s{}<>]+)/g)) mentions.push({ name: inName, file });
      if (settings.when) mentions.push({ name: settings.when.name, ...settings.when.place });
    }
  }
  return mentions;
}

export function usesOf(workspace: Workspace, model: Model, name: string): TemplateUse[] {
  // Rendering comes first, since it is what finds the references.
  const mentions = mentionsIn(workspace, model);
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
