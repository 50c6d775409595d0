import { isAtOrBelow, type Model, namesAbove, placeOfSetting, type Setting, type Use } from '@overmodel/model';
import { parseBoolean } from '@overmodel/render';
import { describePlace, getOrAdd, notice, type Notice, type Place } from '@overmodel/text';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';
import { usesInConfigDir, type ConfigUse } from './config-uses';

/** The name itself or the nearest group above it, if that is deprecated. */
function deprecatedAround({ metadata }: Model, name: string): string | undefined {
  const marked = [name, ...namesAbove(name)].find((one) => one && metadata.get(one)?.deprecated !== undefined);
  return marked && parseBoolean(metadata.get(marked)?.deprecated ?? '') !== false ? marked : undefined;
}

/** For a name that is used at this place, or on the command line. */
export function deprecationNotices(model: Model, name: string, place: Place = {}): Notice[] {
  const variable = deprecatedAround(model, name);
  const mark = model.annotations.findLast((one) => one.name === variable && one.key === 'deprecated');
  if (!mark) return [];
  const text = String(mark.value).trim();
  const message = `${variable} is deprecated${text && parseBoolean(text) === undefined ? `: ${text}` : ''}`;
  const hint = `It is marked so at ${describePlace(placeOfSetting(mark))}.`;
  return [notice('deprecated', message, { ...place, variable, hint })];
}

/** An override of a retired name no longer reaches what has moved to the new one. */
function overridesIn(model: Model): Notice[] {
  const marks = model.annotations.filter(({ key, name }) => key === 'deprecated' && name);
  return [...model.variables.values()].flatMap(({ name, settings }) => {
    const own = marks.filter((mark) => isAtOrBelow(name, mark.name));
    const isOverride = ({ node, layer }: Setting): boolean =>
      node.kind !== 'map' && !layer.entry?.isShared && own.every((mark) => mark.layer.file !== layer.file);
    return own.length
      ? settings.filter(isOverride).flatMap((one) => deprecationNotices(model, name, placeOfSetting(one)))
      : [];
  });
}

const usesByTemplates = new WeakMap<ConfigDir['templates'], ConfigUse[]>();

/** In the templates, in other layers, in checks and conditions, and in the values that have been resolved. Call it after every lookup. */
export function deprecatedUses(workspace: Workspace, model: Model, config?: ConfigDir): Notice[] {
  if (!model.annotations.some(({ key }) => key === 'deprecated')) return [];
  const { names, uses } = workspace.layerUses();
  const layers = new Set([...model.layers, ...model.conditional.map(({ layer }) => layer)]);
  const inLayers = uses.filter(({ kind, layer, variable: name, fills }) => {
    const variable = model.variables.get(name);
    const isRead = variable !== undefined && variable.winner?.node === fills && model.resolved.has(variable);
    // What is deprecated itself may use what it likes.
    return layers.has(layer) && (kind !== 'value' || isRead) && !deprecatedAround(model, name);
  });
  const inConfig = config ? getOrAdd(usesByTemplates, config.templates, () => usesInConfigDir(config, names)) : [];
  const noticesOf = (use: Use): Notice[] =>
    use.routes.flatMap(([{ name, above }]) => {
      const variable = deprecatedAround(model, name);
      // The block that names a deprecated group has the notice, and the tags inside it need none.
      if (!variable || isAtOrBelow(above, variable)) return [];
      return deprecationNotices(model, name, { file: use.file, line: use.locate().line });
    });
  return [...overridesIn(model), ...[...inLayers, ...inConfig.filter(({ template }) => template)].flatMap(noticesOf)];
}
