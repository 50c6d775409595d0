// A rename in each file that has the name.
import { posix } from 'node:path';
import {
  liesInList,
  nameInLayer,
  openLayerFile,
  outsideOfLayer,
  textsIn,
  type ConfigDir,
  type ConfigUse,
  type Editing,
} from '@overmodel/core';
import { isAtOrBelow, type Files, type Layer, type LayerUse } from '@overmodel/model';
import { programOf } from '@overmodel/render';
import { error, groupsOf, spliced, success, withSplices, type Flaw, type Problem, type Result } from '@overmodel/text';
import { mergeInModelFile } from './merge-variables';
import { renameInModelFile } from './rename-keys';
import { splicesFor, type Renaming } from './rename-uses';

export function renameInLayers(
  { workspace, draft, problems }: Editing,
  among: readonly Layer[],
  uses: readonly LayerUse[],
  renaming: Renaming,
  merges: boolean,
): void {
  const change = merges ? mergeInModelFile : renameInModelFile;
  const byFile = new Map(groupsOf(uses, ({ file }) => file).map((own) => [own[0].file, own]));
  for (const layers of groupsOf(among, ({ file }) => file)) {
    const [layer] = layers;
    const { file } = layer;
    const references = splicesFor(byFile.get(file) ?? [], renaming, problems);
    const settings = layers.flatMap((layer) =>
      workspace.catalog.read(layer).documents.flatMap((document) => document.settings),
    );
    const hasName = settings.some(({ name }) => isAtOrBelow(name, renaming.from) || liesInList(renaming.from, name));
    const [from, to] = [nameInLayer(layer, renaming.from), merges ? renaming.to : nameInLayer(layer, renaming.to)];
    function edit(text: string): Result<string, Flaw> {
      const opened = openLayerFile(layer, text);
      if (!opened.ok) return opened;
      if (from !== undefined && to !== undefined) return change(file, text, { from, to }, references);
      return hasName ? outsideOfLayer(layer) : success(withSplices(text, references));
    }
    // A file that cannot be edited is no obstacle as long as it has nothing of the name.
    if (references.length || hasName) problems.push(...draft.edit(file, edit));
  }
}

const isLink = (files: Files, file: string): boolean =>
  files.list(posix.dirname(file)).some(({ name, link }) => link && name === posix.basename(file));

function renameInTexts({ draft, problems }: Editing, uses: readonly ConfigUse[], renaming: Renaming): void {
  for (const own of groupsOf(uses, ({ file }) => file)) {
    const splices = splicesFor(own, renaming, problems);
    if (splices.length) problems.push(...draft.edit(own[0].file, (text) => success(spliced(text, splices))));
  }
}

function renameInFileNames({ draft, problems }: Editing, uses: readonly ConfigUse[], renaming: Renaming): void {
  for (const own of groupsOf(uses, ({ file }) => file)) {
    const { file, template } = own[0];
    const splices = splicesFor(own, renaming, problems);
    if (!template || !splices.length) continue;
    const moved = file.slice(0, -template.path.length) + spliced(template.path, splices);
    if (draft.read(moved))
      problems.push(error('exists', 'This template would be renamed to one that exists', { file }));
    if (isLink(draft.disk, file))
      problems.push(
        error('not-editable', 'This template is a symlink, and would have to be renamed', {
          file,
          hint: 'Make the change by hand.',
        }),
      );
    draft.write(moved, draft.read(file), file);
    draft.write(file, undefined);
  }
}

/** A report lists the files in this order. */
export function renameInConfigDirs(editing: Editing, uses: readonly ConfigUse[], renaming: Renaming): void {
  const ofKind = (...kinds: ConfigUse['kind'][]): ConfigUse[] => uses.filter(({ kind }) => kinds.includes(kind));
  renameInTexts(editing, ofKind('tag'), renaming);
  renameInFileNames(editing, ofKind('file-name'), renaming);
  renameInTexts(editing, ofKind('setting', 'glob'), renaming);
}

/** The logic of a template that cannot be parsed may hold the name. */
export function unparsed(configs: readonly ConfigDir[], { from }: Renaming): Problem[] {
  const word = from.slice(from.lastIndexOf('.') + 1);
  const suspects = configs.flatMap(textsIn).filter(({ text, hasLogic }) => hasLogic && text.includes(word));
  return suspects.flatMap((template) => programOf(template).problems);
}
