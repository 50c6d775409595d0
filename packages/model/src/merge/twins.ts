// `x.codec` and `x.value.codec` are two keys where one layer has both. Otherwise they may be two spellings of one name.
import { notice } from '@overmodel/text';
import { givesValue, placeOfSetting, type Setting } from '../settings/setting';
import { applySetting } from './apply-setting';
import type { Merging } from './merging';
import type { OpenVariable, Tree } from './tree';
import type { Variable } from './variable';

/** The variables whose names differ from this one by a `.value.` in the middle, and that no layer sets beside it. */
function twinsOf({ variables, beforeInnerValue }: Tree, variable: Variable): OpenVariable[] {
  const { name, settings } = variable;
  const names = [name.replace('.value.', '.')];
  for (let cut = name.indexOf('.'); cut > 0; cut = name.indexOf('.', cut + 1))
    if (beforeInnerValue.has(name.slice(0, cut))) names.push(`${name.slice(0, cut)}.value${name.slice(cut)}`);
  const isSetBeside = (other: Setting): boolean =>
    givesValue(other) && settings.some((own) => givesValue(own) && own.layer === other.layer);
  return names
    .flatMap((other) => variables.get(other) ?? [])
    .filter((twin) => twin !== variable && !twin.settings.some(isSetBeside));
}

/** Lets what a layer has just set override the other spelling too. */
export function overrideTwins(merging: Merging, variable: Variable, setting: Setting): void {
  if (variable.winner !== setting) return;
  for (const twin of twinsOf(merging, variable)) {
    if (!twin.winner) continue;
    applySetting(merging, twin, setting);
    const hint = `Spell both alike. If they are two variables, set both in one file.`;
    merging.notices.push(
      notice('similar-name', `${variable.name} also overrides ${twin.name}`, {
        ...placeOfSetting(setting),
        variable: twin.name,
        hint,
      }),
    );
  }
}

/** What metadata says of one spelling holds for the other, so that a secret stays one. */
export function shareMetadataWithTwins(merging: Merging): void {
  const { metadata, variables } = merging;
  for (const [name, given] of [...metadata]) {
    const variable = variables.get(name);
    for (const twin of variable ? twinsOf(merging, variable) : [])
      metadata.set(twin.name, { ...given, ...metadata.get(twin.name) });
  }
}
