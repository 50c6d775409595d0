// Which variable stands at a place, and where else it stands.
import { usesInConfigDir, type ConfigDir, type ConfigUse } from '@overmodel/core';
import { isAtOrBelow, namesReadBy, type LayerUse } from '@overmodel/model';
import { groupsOf, type Span } from '@overmodel/text';
import { keysIn, variableAt, type Key } from './keys';
import { spanOfLine, type Spot } from './spot';
import type { Role, View } from './view';

export interface Named extends Span {
  /** The variables that it may stand for. In a loop there are several. */
  readonly names: readonly string[];
  /** Those that it leads to, as the name of an item does. */
  readonly reached: readonly string[];
  /** The start of the first name that is not spelled here. */
  readonly above: string;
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

function namedByKey({ path, pair }: Key): Named | undefined {
  const name = variableAt(path);
  const above = path.slice(0, -pair.key.split(/\.|\[/).length).join('.');
  if (!name || above.length >= name.length) return undefined;
  return { start: pair.start, end: pair.end, names: [name], reached: [], above };
}

export function nameAt(view: View, role: Role, offset: number): Named | undefined {
  const uses = usesIn(view, role).filter((use) => holdsOffset(use.locate().span, offset));
  const meanings = uses.flatMap(({ routes }) => routes.map(([first]) => first));
  const span = uses[0]?.locate().span;
  if (span && meanings[0]) {
    const names = [...new Set(meanings.map(({ name }) => name))];
    return { start: span.start, end: span.end, names, reached: uses.flatMap(namesReadBy), above: meanings[0].above };
  }
  const key = role.kind === 'layer' ? keyAt(view, role, offset) : undefined;
  return key && namedByKey(key);
}

/** A group is defined by its own key, or in a flat format by that of its first member. */
function keysOfName(keys: readonly Key[], name: string): Key[] {
  const own = keys.filter(({ path }) => [name, `${name}.value`].includes(path.join('.')));
  const outermost = own.filter(({ path }) => path.length === own[0]?.path.length);
  return own.length ? outermost : keys.filter(({ path }) => isAtOrBelow(path.join('.'), name)).slice(0, 1);
}

/** One in each layer that sets or describes the name, weakest first. A git source has no file to go to. */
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
    const spans: Span[] = keysOfName(keysIn({ kind: 'layer', file, layer }, text) ?? [], name).map(({ pair }) => pair);
    if (!spans.length && own) spans.push(spanOfLine(text, own.line));
    return spans.map(({ start, end }) => ({ path: view.workspace.files.absolute(file), text, start, end }));
  });
}

export function definitionsOf(view: View, { names, reached }: Named): Spot[] {
  const own = names.flatMap((name) => (name ? definitionsOfName(view, name) : []));
  return own.length ? own : [...new Set(reached)].flatMap((name) => (name ? definitionsOfName(view, name) : []));
}

/** A tag in the name of a template stands at the start of its file. */
export function referencesOf(view: View, { names }: Named): Spot[] {
  const { files, project } = view.workspace;
  const uses = names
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
