import { isNoTemplate, sameBytes, SETTINGS_FILES, type Viewpoint, type Workspace } from '@overmodel/core';
import { isFolder, joinPath, selectLayers, walk, type Layer } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';

/** Gives a test of whether anything that a set of rules reads may differ between two sides. */
export function reachTest(then: Workspace, now: Workspace): (before: Viewpoint, after: Viewpoint) => boolean {
  const bytesOf = ({ files }: Workspace, file: string): Uint8Array | undefined => {
    try {
      return files.read(file, Infinity).bytes;
    } catch {
      return undefined;
    }
  };
  const sameFiles = new Map<string, boolean>();
  const isSameFile = (file: string): boolean =>
    getOrAdd(sameFiles, file, () => {
      const [old, current] = [bytesOf(then, file), bytesOf(now, file)];
      return old && current ? sameBytes(old, current) : old === current;
    });
  const sameDirs = new Map<string, boolean>();
  const isSameDir = (dir: string): boolean =>
    getOrAdd(sameDirs, dir, () => {
      const [old = [], current = []] = [then, now].map(({ files }) =>
        ['files', 'partials'].flatMap((name) =>
          isFolder(files, joinPath(dir, name))
            ? walk(files, joinPath(dir, name), isNoTemplate, []).map((path) => `${name}/${path}`)
            : [],
        ),
      );
      return (
        old.join('\0') === current.join('\0') &&
        [...current, ...SETTINGS_FILES].every((path) => isSameFile(joinPath(dir, path)))
      );
    });
  const hasSources = (layer: Layer): boolean =>
    now.catalog
      .read(layer)
      .documents.some(({ annotations }) => annotations.some(({ key }) => key === 'file' || key === 'command'));
  const selected = ({ workspace: { catalog, project }, rules }: Viewpoint): Layer[] =>
    selectLayers(catalog.layers, rules, project.declared);
  const outline = (view: Viewpoint): string =>
    JSON.stringify([
      selected(view).map(({ file }) => file),
      view.configs.map(({ app }) => [app.configDir, app.prefix]),
    ]);
  return (before, after) =>
    outline(before) !== outline(after) ||
    selected(after).some((layer) => !isSameFile(layer.file) || hasSources(layer)) ||
    after.configs.some(({ app }) => !isSameDir(app.configDir));
}
