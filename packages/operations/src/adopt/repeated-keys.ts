// An edit may add a key that the template has already, as an optional entry that this target lacks.
import { renderText, type Rendering, type TemplateFile } from '@overmodel/core';
import { ruleFlags } from '@overmodel/model';
import { formatOf, FORMATS, scalar, type Lookup } from '@overmodel/render';
import { error, groupsOf, layoutOf, shellWord, type Entry, type Problem } from '@overmodel/text';

const OPTIONAL = /\boptional +([^\s()<>{}]+)/g;

/** The optional variables whose key would stand twice, if all of them had a value. */
function repeatedIn(
  { config, model }: Rendering,
  template: TemplateFile | undefined,
  path: string,
  member: string | undefined,
): string[] {
  const source = template?.content?.template.text ?? '';
  const optional = new Set(Array.from(source.matchAll(OPTIONAL), ([, name]) => name));
  const lacking = new Set<string>();
  const lookup: Lookup = (name) => {
    const found = model.lookup(name);
    if (found.kind !== 'unset' || found.isNull || !optional.has(name)) return found;
    lacking.add(name);
    return scalar(name, '1', 'plain');
  };
  const rendered =
    template && optional.size
      ? renderText({ config, model: { ...model, lookup } }, { template, path, member })
      : undefined;
  const layout =
    rendered &&
    layoutOf(FORMATS[template?.settings.format ?? formatOf(path, source)].layout ?? 'text', rendered.text, false);
  if (!rendered || !layout?.ok) return [];
  const tags = rendered.segments().filter(({ value }) => value && lacking.has(value.name));
  const namesIn = ({ start, end }: Entry): string[] =>
    tags.flatMap((tag) => (tag.value && tag.start >= start && tag.end <= end ? tag.value.name : []));
  function below({ members }: Entry): string[] {
    const alike = groupsOf(
      members.filter(({ key, label }) => key || label),
      ({ key, label }) => `${key}\0${label}`,
    );
    return [...alike.flatMap((same) => same.slice(1).flatMap(() => same.flatMap(namesIn))), ...members.flatMap(below)];
  }
  return layout.value.documents.flatMap(below);
}

/** Under other rules, that key would stand twice, and the edit would hide their value. */
export function repeatedKeyProblems(
  rendering: Rendering,
  [before, after]: readonly (TemplateFile | undefined)[],
  { path, file, member }: { readonly path: string; readonly file: string; readonly member?: string },
): Problem[] {
  const [was, now] = [repeatedIn(rendering, before, path, member), repeatedIn(rendering, after, path, member)];
  const count = (names: readonly string[], name: string): number => names.filter((one) => one === name).length;
  return [...new Set(now)]
    .filter((name) => count(now, name) > count(was, name))
    .map((name) =>
      error('adopt-conflict', `This edit adds a key that the template has already, for the optional variable ${name}`, {
        file,
        variable: name,
        hint: `Give it its value, and then apply with --accept: overmodel set ${shellWord(`${name}=VALUE`)}${ruleFlags(rendering.model.rules)}`,
      }),
    );
}
