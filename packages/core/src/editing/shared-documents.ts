// A document may ask for several values of a rule, and is then part of a layer for each.
import { describeRules, isAtOrBelow, type Layer } from '@overmodel/model';
import { error, shellWord, someOf, type Problem } from '@overmodel/text';
import type { Workspace } from '../project/workspace';

/** The other layers that have the document in which this one has a name, or would get it. */
export function sharersOf({ catalog }: Workspace, layer: Layer, name: string): Layer[] {
  const others = catalog.layers.filter((one) => one.file === layer.file && one !== layer);
  if (!others.length) return [];
  const { documents, positions = [] } = catalog.read(layer);
  const at = documents.findLastIndex(({ settings }) => settings.some((one) => isAtOrBelow(one.name, name)));
  const position = positions.at(at);
  return others.filter((one) => position !== undefined && catalog.read(one).positions?.includes(position));
}

/** Nothing if an edit of the name there reaches no other rules. */
export function sharingProblem(workspace: Workspace, layer: Layer, name: string): Problem | undefined {
  const describe = ({ rules, unless = [] }: Layer): string =>
    [...(rules.length ? [describeRules(rules)] : []), ...unless.map((rule) => `not ${describeRules([rule])}`)].join(
      ', ',
    );
  const others = sharersOf(workspace, layer, name).map(describe);
  if (!others.length) return undefined;
  return error('not-editable', `${name} lies in a document that also counts under ${someOf(others, 5, '; ')}`, {
    file: layer.file,
    variable: name,
    hint: `To change it for those too, add --file ${shellWord(layer.file)}. Otherwise split the document by hand.`,
  });
}
