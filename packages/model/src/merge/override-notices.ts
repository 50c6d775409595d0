import { dirname } from 'node:path';
import { describePlace, notice } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import { describeRules } from '../layers/rule-set';
import { DECLARED, givesValue, placeOfSetting, type Setting } from '../settings/setting';
import { unspacedNotice } from '../settings/unspaced-key';
import { dataKey } from './data-key';
import type { Merging } from './merging';
import type { Variable } from './variable';

/** Notices for a setting that meets an earlier one, and probably does not do what its author thinks. */
export function remarkOnOverride({ notices }: Merging, variable: Variable, setting: Setting, appends: boolean): void {
  const { name, winner, members } = variable;
  const { node } = setting;
  const about = { ...placeOfSetting(setting), variable: name };
  const isEmptyGroup = node.kind === 'map' && node !== DECLARED && !node.pairs.length;
  if (isEmptyGroup && !winner && [...(members?.values() ?? [])].some(({ removed }) => !removed)) {
    const hint = `To empty it, give ${name} the metadata \`merge: replace\`. To leave it as it is, remove this line.`;
    notices.push(
      notice('empty-override', `${name} is set to {}, which clears none of the members that it has already`, {
        ...about,
        hint,
      }),
    );
  }
  if (
    winner &&
    !appends &&
    givesValue(setting) &&
    areNeighbours(winner.layer, setting.layer) &&
    !saysTheSame(winner.node, node)
  ) {
    const message = `${name} is also set at ${describePlace(placeOfSetting(winner))}, and only the names of the two files settle which wins`;
    notices.push(
      notice('layer-tie', message, {
        ...about,
        hint: 'Keep one of the two, or list the files one by one in modelDirs, weakest first.',
      }),
    );
  }
}

/** `db: {host:b}` over a `db.host` overrides nothing. */
export function remarkOnUnspaced({ variables, notices }: Merging, setting: Setting, meantName: string): void {
  if (variables.get(meantName)?.winner)
    notices.push(unspacedNotice('similar-name', meantName, meantName, placeOfSetting(setting)));
}

/** Two files of one folder and the same rules, which nobody put in an order. One with a `when` is meant to beat one without. */
function areNeighbours(a: Layer, b: Layer): boolean {
  return (
    (!b.when || a.when !== undefined) &&
    a.file !== b.file &&
    a.entry !== undefined &&
    a.entry === b.entry &&
    dirname(a.file) === dirname(b.file) &&
    describeRules(a.rules) === describeRules(b.rules)
  );
}

function saysTheSame(a: Setting['node'], b: Setting['node']): boolean {
  if (a.kind === 'scalar' && b.kind === 'scalar') return a.text === b.text;
  return a.kind === 'list' && b.kind === 'list' && dataKey(a) === dataKey(b);
}
