import { everyRuleSet, leafVariables, modelUnderFlags } from '@overmodel/core';
import {
  describeRules,
  lineageOf,
  withBrackets,
  type Layer,
  type Model,
  type RuleSet,
  type Variable,
} from '@overmodel/model';
import { groupsOf, notice, plural, type Notice } from '@overmodel/text';
import type { Change } from './read-back';

/** Whether a layer that lost before now gives it another value. */
function isOvertaken({ name, winner }: Variable, now: Model, added: Layer): boolean {
  const next = now.variables.get(name)?.winner;
  if (!winner || !next || [winner.layer.file, added.file].includes(next.layer.file)) return false;
  return winner.node.kind !== 'scalar' || next.node.kind !== 'scalar' || winner.node.text !== next.node.text;
}

interface Overtaken {
  readonly name: string;
  readonly rules: RuleSet;
}

function overtakenUnder({ layer, before, after }: Change, rules: RuleSet): Overtaken[] {
  const [was, now] = [modelUnderFlags(before, rules), modelUnderFlags(after, rules)];
  return leafVariables(was)
    .filter((variable) => isOvertaken(variable, now, layer))
    .map((variable) => ({ name: variable.name, rules }));
}

/** A new layer of a value that `inherits` moves the inherited layers below itself, and so past others. */
export function movedLayers(change: Change): Notice[] {
  const { layer, was, after } = change;
  const inherits = layer.rules.some((rule) => lineageOf(rule, after.project.declared).length > 1);
  if (!inherits || was.layers.some(({ file }) => file === layer.file)) return [];
  const overtaken = everyRuleSet(after, layer.rules).flatMap((rules) => overtakenUnder(change, rules));
  return groupsOf(overtaken, ({ name }) => name).map((cases) => {
    const [{ name, rules }] = cases;
    const more = cases.length > 1 ? `, and under ${plural(cases.length - 1, 'more combination')}` : '';
    const message = `Under ${describeRules(rules)}, ${withBrackets(name)} now gets another value${more}`;
    const hint =
      'This new layer moves the inherited ones below others. To keep the old value, set it under those rules.';
    return notice('moved-layer', message, { file: layer.file, variable: name, hint });
  });
}
