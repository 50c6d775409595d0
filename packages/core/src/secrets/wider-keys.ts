// A region's secret may beat production's own. Production then runs with a value that the region's keys open.
import {
  areSameReaders,
  describeRules,
  hasAllRules,
  isEncrypted,
  joinRules,
  namesOfReaders,
  placeOfSetting,
  ruleFlags,
  withBrackets,
  type Layer,
  type Model,
  type PublicKey,
  type Setting,
  type Variable,
} from '@overmodel/model';
import { describePlace, notice, shellWord, type Notice } from '@overmodel/text';
import type { Project } from '../project/project';
import { recipientsOf, type LayerPlace } from './recipients';

const keysOf = (project: Project, layer: LayerPlace): readonly PublicKey[] => recipientsOf(project, layer)?.keys ?? [];

const isSealed = ({ node }: Setting): boolean => node.kind === 'scalar' && isEncrypted(node.text);

/** Neither was written as an override of the other. */
export const areAcross = (one: Layer, other: Layer): boolean =>
  !hasAllRules(one.rules, other.rules) && !hasAllRules(other.rules, one.rules);

function hiddenIn(project: Project, { name, winner, settings }: Variable): Notice[] {
  if (!winner || settings.length < 2 || !isSealed(winner)) return [];
  return settings.flatMap((hidden) => {
    const { layer } = hidden;
    const rules = isSealed(hidden) && areAcross(layer, winner.layer) && joinRules(layer.rules, winner.layer.rules);
    if (!rules) return [];
    const due = keysOf(project, { ...layer, rules });
    const others = keysOf(project, winner.layer).filter((key) => !areSameReaders([...due, key], due));
    if (!others.length || !areSameReaders(keysOf(project, layer), due)) return [];
    const message = `Under ${describeRules(rules)}, ${describePlace(placeOfSetting(winner))} hides this value of ${withBrackets(name)}, and can be read by ${namesOfReaders(others)}`;
    const hint = `To keep it to ${namesOfReaders(due)}, run: overmodel set ${shellWord(withBrackets(name))} --secret${ruleFlags(rules)}`;
    return notice('hidden-value', message, { ...placeOfSetting(hidden), variable: name, hint });
  });
}

/** For each encrypted value that gives way to one which more keys open than its rules have. */
export function hiddenByWiderKeys(
  project: Project,
  model: Model,
  variables: Iterable<Variable> = model.variables.values(),
): Notice[] {
  if (model.rules.length < 2 || !(project.secrets.recipients ?? project.secrets.bases)) return [];
  return [...variables].flatMap((variable) => hiddenIn(project, variable));
}
