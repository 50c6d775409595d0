import { everyRuleSet, leafVariables, modelUnderFlags } from '@overmodel/core';
import {
  describeRules,
  isAtOrBelow,
  placeOfSetting,
  withBrackets,
  withIndexes,
  type Model,
  type RuleSet,
  type Variable,
} from '@overmodel/model';
import { describePlace, notice, shellWord, type Notice } from '@overmodel/text';
import type { Change } from './read-back';

/** Whether another layer than before gives it a value, and not the same one. */
function isOvertaken({ name, winner }: Variable, now: Model): boolean {
  const next = now.variables.get(name)?.winner;
  if (!winner || !next || next.layer.file === winner.layer.file) return false;
  return winner.node.kind !== 'scalar' || next.node.kind !== 'scalar' || winner.node.text !== next.node.text;
}

function overtakenUnder({ layer, name, before, after }: Change, rules: RuleSet): Notice[] {
  const [was, now] = [modelUnderFlags(before, rules), modelUnderFlags(after, rules)];
  const own = withIndexes(was, name);
  return leafVariables(was)
    .filter((variable) => !isAtOrBelow(variable.name, own) && isOvertaken(variable, now))
    .flatMap(({ name: other }) => {
      const winner = now.variables.get(other)?.winner;
      if (!winner || winner.layer.file === layer.file) return [];
      const place = describePlace(placeOfSetting(winner));
      const message = `Under ${describeRules(rules)}, ${withBrackets(other)} now gets another value, from ${place}`;
      const hint = `Inherited layers rank below this new layer, and so below that one. To keep the old value, set ${shellWord(withBrackets(other))} under those rules.`;
      return notice('moved-layer', message, { file: layer.file, variable: other, hint });
    });
}

/** A new layer of a value that `inherits` moves the inherited layers below itself, and so past others. */
export function movedLayers(change: Change): Notice[] {
  const { layer, was, after } = change;
  const inherits = layer.rules.some(({ name, value }) =>
    after.project.declared.find((rule) => rule.name === name)?.inherits?.has(value),
  );
  if (!inherits || was.layers.some(({ file }) => file === layer.file)) return [];
  return everyRuleSet(after, layer.rules).flatMap((rules) => overtakenUnder(change, rules));
}
