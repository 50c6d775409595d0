import { selectLayers, type Layer } from '@overmodel/model';
import { isInside } from '../machine/paths';
import { type Workspace } from '../project/workspace';
import { type ConfigDir } from '../templates/config-dir';
import { type Viewpoint } from '../wanted/difference';

/** Gives a test of whether anything that a set of rules reads may differ between two sides. Both have opened their config dirs. */
export function reachTest(then: Workspace, now: Workspace): (before: Viewpoint, after: Viewpoint) => boolean {
  const read = [then, now].flatMap(({ project }) => project.inputs.list());
  const files = new Set(read.flatMap((input) => (input.kind === 'file' ? input.path : [])));
  const changed = new Set([...files].filter((file) => !then.project.inputs.agreeOn(file, now.project.inputs)));
  const ofModel = new Set(
    [then, now].flatMap(({ catalog, project }) => [
      ...project.settingsFiles,
      ...catalog.layers.map(({ file }) => file),
    ]),
  );
  const ofTemplates = [...changed].filter((file) => !ofModel.has(file)).map((file) => now.files.absolute(file));
  const hasChangedTemplates = ({ app }: ConfigDir): boolean =>
    ofTemplates.some((file) => isInside(now.files.absolute(app.configDir), file));

  // What a file or a command gives is read only when its value is needed.
  const hasSources = (layer: Layer): boolean =>
    layer.entry?.through !== undefined ||
    now.catalog
      .read(layer)
      .documents.some(({ annotations }) => annotations.some(({ key }) => key === 'file' || key === 'command'));
  const selected = ({ workspace: { catalog, project }, rules }: Viewpoint): Layer[] =>
    selectLayers(catalog.layers, rules, project.declared);
  const outline = (view: Viewpoint): string =>
    JSON.stringify([
      view.rules,
      view.workspace.project.envPrefix,
      view.workspace.project.declared.flatMap(({ name, multiple }) => (multiple ? name : [])),
      selected(view).map(({ file, entry }) => [file, { ...entry, rank: entry?.rank !== undefined }]),
      view.configs.map(({ app }) => [app.configDir, app.prefix, app.hasRequires]),
    ]);
  return (before, after) =>
    outline(before) !== outline(after) ||
    selected(after).some((layer) => changed.has(layer.file) || hasSources(layer)) ||
    after.configs.some(hasChangedTemplates);
}
