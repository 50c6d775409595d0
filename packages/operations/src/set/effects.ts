import { deprecationNotices, everyRuleSet, leafVariables, type Workspace } from '@overmodel/core';
import {
  chooseRules,
  describeRules,
  environmentOverride,
  escapedDotNotices,
  givesRule,
  haveSameRules,
  isAtOrBelow,
  placeOfSetting,
  ruleTexts,
  withBrackets,
  withIndexes,
  type Layer,
  type Model,
  type RuleSet,
  type Variable,
} from '@overmodel/model';
import { bareMember } from '@overmodel/render';
import { describePlace, notice, shellWord, someOf, type Notice } from '@overmodel/text';
import { movedLayers } from './moved-layers';
import { noOutput } from './no-output';
import type { Change } from './read-back';

// What a `set` does beside what it was asked, or fails to do.

/** What beats a layer's value of a name, if anything does. */
function strongerThan(layer: Layer, model: Model, name: string): string | undefined {
  const variable = model.variables.get(withIndexes(model, name));
  if (!variable) return undefined;
  const fromEnv = environmentOverride(variable, model.metadata.get(variable.name), model.sources);
  if (fromEnv) return `the environment variable ${fromEnv.name}`;
  const strongest = variable.settings.findLast(({ node }) => node.kind !== 'map');
  const isOwn =
    strongest?.layer.file === layer.file &&
    !strongest.layer.unless &&
    !strongest.layer.when &&
    haveSameRules(strongest.layer.rules, layer.rules);
  if (!strongest || isOwn) return undefined;
  return describePlace(placeOfSetting(strongest));
}

function hiddenBy(after: Workspace, layer: Layer, name: string): Notice[] {
  if (layer.when) return [];
  const { catalog, project } = after;
  const chosen = chooseRules(ruleTexts(layer.rules), catalog.layers, project.declared, project.inputs.variable).rules;
  // A rule with a `when` needs another beside it.
  const isWhole = (own: RuleSet): boolean => layer.rules.every((rule) => givesRule(own, rule.name));
  const rules = isWhole(chosen) ? chosen : (everyRuleSet(after, layer.rules).find(isWhole) ?? chosen);
  const by = strongerThan(layer, after.modelFor(rules, { standIns: 'sources' }), name);
  if (!by) return [];
  const extras = { file: layer.file, variable: name, hint: `See: overmodel explain ${shellWord(withBrackets(name))}` };
  return [
    notice('hidden-value', `Under ${describeRules(rules)}, ${by} hides this value of ${withBrackets(name)}`, extras),
  ];
}

/** A layer that starts a group with `merge: replace` hides what weaker layers have in it. */
function droppedMembers({ layer, name, was, now }: Change): Notice[] {
  const isGone = (variable: Variable): boolean =>
    variable.winner !== undefined && !now.variables.get(variable.name)?.winner;
  const own = withIndexes(was, name);
  const gone = leafVariables(was).filter((variable) => !isAtOrBelow(variable.name, own) && isGone(variable));
  if (!gone.length) return [];
  const names = someOf(
    gone.map((variable) => variable.name),
    8,
  );
  const hint = `${layer.entry?.groups ? 'Its entry has `groups: replace`' : 'Their group has `merge: replace`'}, so this layer has to give every member. Set them here too.`;
  return [
    notice('dropped-member', `Under ${describeRules(layer.rules)}, there is no value any more for ${names}`, {
      file: layer.file,
      variable: name,
      hint,
    }),
  ];
}

/** A list that adds to those of weaker layers is not the whole of what `get` gives. */
function keptItems({ layer, name, typed, now }: Change): Notice[] {
  const variable = now.variables.get(withIndexes(now, name));
  const own = variable?.winner;
  if (
    own?.layer.file !== layer.file ||
    own.node.kind !== 'list' ||
    (variable?.members?.size ?? 0) <= own.node.items.length
  )
    return [];
  const hint = 'To have just these items, give it the metadata `merge: reset` in this file.';
  return [
    notice('hidden-value', `${typed} also keeps the items of weaker layers`, {
      file: layer.file,
      variable: name,
      hint,
    }),
  ];
}

function retyping({ layer, name, typed, was, now }: Change): Notice[] {
  const [old, next] = [was.lookup(name), now.lookup(name)];
  if (old.kind !== 'scalar' || next.kind !== 'scalar' || old.standIn || !old.text) return [];
  const bare = bareMember(next);
  if (bareMember(old) !== undefined || bare === undefined) return [];
  const message = `${typed} was text, and is now ${/^[tf]/i.test(bare) ? 'a boolean' : 'a number'}`;
  const hint = 'If it is text, give it the metadata `type: string`, or put it in quotes in this file.';
  return [notice('retyped-value', message, { file: layer.file, variable: name, hint })];
}

export function effectsOf(change: Change): Notice[] {
  const { layer, name, isNew, after } = change;
  return [
    ...escapedDotNotices(name),
    ...deprecationNotices(change.now, name),
    ...hiddenBy(after, layer, name),
    ...droppedMembers(change),
    ...movedLayers(change),
    ...keptItems(change),
    ...retyping(change),
    ...(isNew ? [] : noOutput(change)),
  ];
}
