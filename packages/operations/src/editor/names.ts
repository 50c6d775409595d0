// Which variable stands at a place, and where else it stands.
import { usesInConfigDir, type ConfigDir, type ConfigUse } from '@overmodel/core';
import { isAtOrBelow, joinPath, namesReadBy, type LayerUse } from '@overmodel/model';
import { scan } from '@overmodel/render';
import { groupsOf, type Span } from '@overmodel/text';
import { keysIn, namesOfKey, type Key } from './keys';
import { spanOfLine, type Spot } from './spot';
import type { Role, View } from './view';

export interface Named extends Span {
  /** The variables that it may stand for. In a loop there are several. */
  readonly names: readonly string[];
  /** Those that it leads to, as the name of an item does. */
  readonly reached: readonly string[];
  /** Other names of an item of a list. */
  readonly aliases?: readonly string[];
}

export const holdsOffset = (span: Span | undefined, offset: number): boolean =>
  span !== undefined && span.start <= offset && offset <= span.end;

/** Each config dir that has the template, with no other. */
export function withOnly(view: View, file: string): ConfigDir[] {
  return view.configs().flatMap((config) => {
    const templates = config.templates.filter((one) => one.file === file);
    return templates.length ? { ...config, templates, settingsFile: undefined } : [];
  });
}

/** A template needs only its own part of the index. */
function usesIn(view: View, { kind, file }: Role): (LayerUse | ConfigUse)[] {
  const { names, uses } = view.workspace.layerUses();
  const all: readonly (LayerUse | ConfigUse)[] = {
    layer: () => uses,
    template: () => withOnly(view, file).flatMap((config) => usesInConfigDir(config, names)),
    partial: () => view.index().inConfigDirs,
    settings: () => view.index().inConfigDirs,
    project: () => [],
  }[kind]();
  return all.filter((use) => use.file === file && use.kind !== 'file-name');
}

export const keyAt = (view: View, role: Role, offset: number): Key | undefined =>
  keysIn(role, view.textOf(role.file))?.findLast(({ pair, isItem }) => !isItem && holdsOffset(pair, offset));

function namedByKey(view: View, key: Key): Named | undefined {
  const union = view.workspace.union();
  const [name, ...aliases] = namesOfKey(key, union);
  if (!name || (key.parent && namesOfKey(key.parent, union)[0] === name)) return undefined;
  return { start: key.pair.start, end: key.pair.end, names: [name], reached: [], aliases };
}

export function nameAt(view: View, role: Role, offset: number): Named | undefined {
  const uses = usesIn(view, role).filter((use) => holdsOffset(use.locate().span, offset));
  const meanings = uses.flatMap(({ routes }) => routes.map(([first]) => first));
  const span = uses[0]?.locate().span;
  if (span && meanings[0]) {
    const names = [...new Set(meanings.map(({ name }) => name))];
    return { start: span.start, end: span.end, names, reached: uses.flatMap(namesReadBy) };
  }
  const key = role.kind === 'layer' ? keyAt(view, role, offset) : undefined;
  return key && namedByKey(view, key);
}

/** A group is defined by its own key, or in a flat format by that of its first member. */
function keysOfName(view: View, keys: readonly Key[], name: string): Key[] {
  const namesOf = (key: Key): string[] => namesOfKey(key, view.workspace.union());
  const own = keys.filter((key) => namesOf(key).includes(name));
  if (own.length) return own.filter(({ parent }) => !parent || !own.includes(parent));
  return keys.filter((key) => namesOf(key).some((one) => isAtOrBelow(one, name))).slice(0, 1);
}

/** One in each layer that sets or describes the name. A git source has no file to go to. */
function definitionsOfName(view: View, name: string): Spot[] {
  const { catalog, project } = view.workspace;
  return groupsOf(catalog.layers, ({ file }) => file).flatMap((layers) => {
    const [layer] = layers;
    const { file } = layer;
    const settings = layers.flatMap((one) => catalog.read(one).documents.flatMap((document) => document.settings));
    const own = settings.find((one) => isAtOrBelow(one.name, name));
    const mayHold = own ?? settings.some((one) => one.node.kind === 'list' && isAtOrBelow(name, one.name));
    if (!mayHold || project.inputs.mounts.locate(file)) return [];
    const text = view.textOf(file);
    const spans: Span[] = keysOfName(view, keysIn({ kind: 'layer', file, layer }, text) ?? [], name).map(
      ({ pair }) => pair,
    );
    if (!spans.length && own) spans.push(spanOfLine(text, own.line));
    return spans.map(({ start, end }) => ({ path: view.workspace.files.absolute(file), text, start, end }));
  });
}

export function definitionsOf(view: View, { names, reached }: Named): Spot[] {
  const own = names.flatMap((name) => (name ? definitionsOfName(view, name) : []));
  return own.length ? own : [...new Set(reached)].flatMap((name) => (name ? definitionsOfName(view, name) : []));
}

/** A tag in the name of a template stands at the start of its file. */
export function referencesOf(view: View, { names, aliases = [] }: Named): Spot[] {
  const { files, project } = view.workspace;
  const uses = [...names, ...aliases]
    .flatMap((name) => view.index().usesOf(name))
    .filter(({ file }) => !project.inputs.mounts.locate(file));
  return groupsOf(uses, ({ file }) => file).flatMap((own) => {
    const [path, text] = [files.absolute(own[0].file), view.textOf(own[0].file)];
    return own.map((use) => {
      const { line, span } = use.locate();
      const { start, end } = use.kind === 'file-name' ? { start: 0, end: 0 } : (span ?? spanOfLine(text, line));
      return { path, text, start, end };
    });
  });
}

/** The file that a tag such as `{{> header}}` includes. */
export function partialAt(view: View, { kind, file }: Role, offset: number): Spot[] {
  const tags = kind === 'template' || kind === 'partial' ? scan(view.textOf(file)) : [];
  const name = /^[\s~#]*>\s*["']?([^\s"'~]+)/.exec(tags.find((tag) => holdsOffset(tag, offset))?.body ?? '')?.[1];
  if (!name) return [];
  const isOwn = ({ app }: ConfigDir): boolean =>
    file.startsWith(joinPath(app.configDir, kind === 'partial' ? 'partials' : 'files'));
  return view
    .configs()
    .filter(isOwn)
    .flatMap((config) => {
      const found = config.partials(undefined).get(name);
      return found?.ok
        ? { path: view.workspace.files.absolute(found.value.file), text: found.value.text, start: 0, end: 0 }
        : [];
    });
}
