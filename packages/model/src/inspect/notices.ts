import { notice, once, type Notice } from '@overmodel/text';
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

const looseName = ({ name }: Variable): string => name.toLowerCase().replace(/[_-]/g, '');

/** Overrides that miss a used name by case, `_` or `-`, and so make a variable of their own. */
function nearMisses({ layers, variables, resolved }: Model): Notice[] {
  if (layers.length < 2) return [];
  const strength = new Map(layers.map((layer, index) => [layer, index]));
  const firstSetIn = ({ settings: [first] }: Variable): number => (first && strength.get(first.layer)) ?? -1;
  const used = new Map<string, Variable>();
  for (const variable of resolved.keys()) {
    const rival = used.get(looseName(variable));
    if (variable.settings.length && (!rival || firstSetIn(variable) < firstSetIn(rival)))
      used.set(looseName(variable), variable);
  }
  const notices: Notice[] = [];
  for (const variable of variables.values()) {
    const { winner, name, parent } = variable;
    // A name that is used by itself is meant. One that is only written out with its group may not be.
    const isMeant = resolved.has(variable) && !(parent && resolved.has(parent));
    const meant = winner && !isMeant && firstSetIn(variable) > 0 ? used.get(looseName(variable)) : undefined;
    if (
      !winner ||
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
