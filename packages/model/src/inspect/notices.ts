import { getOrAdd, notice, once, type Notice } from '@overmodel/text';
import type { Model } from '../catalog/model';
import type { Variable } from '../merge/variable';
import { placeOfSetting } from '../settings/setting';

const MOST_NOTICES = 500;

/** The model's notices: with `usedOnly`, those about what has been looked up. Call it after every lookup. */
export function modelNotices(model: Model, usedOnly: boolean): Notice[] {
  const used = once(() => {
    const names = new Set<string>();
    for (const variable of model.resolved.keys())
      for (let up: Variable | undefined = variable; up && !names.has(up.name); up = up.parent) names.add(up.name);
    return names;
  });
  const ofLayers = model.layerNotices.filter(({ variable }) => !usedOnly || !variable || used().has(variable));
  return [
    ...ofLayers.slice(0, MOST_NOTICES),
    ...model.valueNotices.slice(0, MOST_NOTICES),
    ...nearMisses(model).slice(0, MOST_NOTICES),
  ];
}

/** The variables whose names differ only in case, `_` or `-`, in sets of two or more. */
function spelledAlike({ variables }: Model): Variable[][] {
  const byLooseName = new Map<string, Variable[]>();
  for (const variable of variables.values()) {
    if (!/[^a-z\d.]/.test(variable.name)) continue;
    const loose = variable.name.toLowerCase().replace(/[_-]/g, '');
    const alike = getOrAdd(byLooseName, loose, () => [variables.get(loose) ?? []].flat());
    if (loose !== variable.name) alike.push(variable);
  }
  return [...byLooseName.values()].filter(({ length }) => length > 1);
}

/** Every app that shares a model asks. */
const alikeIn = new WeakMap<Model['variables'], Variable[][]>();

/** Overrides that miss a used name by case, `_` or `-`, and so make a variable of their own. */
function nearMisses(model: Model): Notice[] {
  const { layers } = model;
  const strength = new Map(layers.map((layer, index) => [layer, index]));
  const firstSetIn = ({ settings: [first] }: Variable): number => (first && strength.get(first.layer)) ?? -1;
  if (layers.length < 2) return [];
  const sets = getOrAdd(alikeIn, model.variables, () => spelledAlike(model));
  return sets.flatMap((alike) => missesAmong(alike, model, firstSetIn));
}

function missesAmong(
  alike: readonly Variable[],
  { resolved }: Model,
  firstSetIn: (variable: Variable) => number,
): Notice[] {
  const [meant] = alike
    .filter((one) => resolved.has(one) && one.settings.length)
    .sort((a, b) => firstSetIn(a) - firstSetIn(b));
  const notices: Notice[] = [];
  for (const variable of alike) {
    const { winner, name, parent } = variable;
    // A name that is used by itself is meant. One that is only written out with its group may not be.
    const isMeant = resolved.has(variable) && !(parent && resolved.has(parent));
    if (
      !winner ||
      isMeant ||
      !meant ||
      firstSetIn(meant) >= firstSetIn(variable) ||
      meant.settings.some(({ layer }) => layer === winner.layer)
    )
      continue;
    const hint = `Spell it ${meant.name}. If it is another variable, declare it beside that one.`;
    notices.push(
      notice('similar-name', `${name} does not override ${meant.name}, which is spelled differently`, {
        ...placeOfSetting(winner),
        variable: name,
        hint,
      }),
    );
  }
  return notices;
}
