import { randomBytes } from 'node:crypto';
import {
  brokenByEdit,
  type Editing,
  editProject,
  type EditReport,
  encryptFor,
  layerFor,
  type LayerOptions,
  listAsJson,
  modelUnderFlags,
  type NewValue,
  pathOfName,
  pickedLayer,
  putValues,
  readThroughPrograms,
  rulesOfFlags,
  sharersOf,
} from '@overmodel/core';
import {
  inherited,
  isEncrypted,
  placeOfSetting,
  ruleFlags,
  withIndexes,
  type Layer,
  type RuleSet,
} from '@overmodel/model';
import { dottedName, isValue, quoteDelimiters } from '@overmodel/render';
import { error, failure, isError, shellWord, success, type Result } from '@overmodel/text';
import { effectsOf } from './effects';
import { itemFormFor } from './item-form';
import { readBack, referenceProblems, revealedSecrets } from './read-back';
import { crossedKeys, storedInTheClear } from './secrecy';
import { declarationProblem, exclusionProblems, isInSomeLayer, remarkOnNewRules, typeProblems } from './set-checks';

export interface SetOptions extends LayerOptions {
  /** A name that nothing declares is meant. */
  readonly new?: boolean;
  /** Encrypts the values to the layer's recipients. */
  readonly secret?: boolean;
  /** Tags in the values are stored as tags, and not as text. */
  readonly reference?: boolean;
}

export const generateSecret = (): string => randomBytes(48).toString('base64').replace(/\W/g, '').slice(0, 32);

function plainValueFor(
  { workspace }: Editing,
  layer: Layer,
  given: string,
  text: string,
  reference: boolean,
): Result<NewValue> {
  const model = modelUnderFlags(workspace, layer.rules);
  const name = withIndexes(model, given);
  const { winner } = model.variables.get(name) ?? workspace.union().variables.get(name) ?? {};
  if (
    winner?.layer.file === layer.file &&
    winner.node.kind === 'scalar' &&
    isEncrypted(winner.node.text) &&
    !model.sops.has(winner.layer)
  )
    return failure(
      error('secret', `${given} is encrypted here, and would be written as plain text`, {
        ...placeOfSetting(winner),
        hint: `Use: overmodel set ${shellWord(given)} --secret${ruleFlags(layer.rules)}`,
      }),
    );
  const variable = model.variables.get(name);
  const isText = variable && (inherited(model, variable, 'literal') ?? winner?.verbatimFrom !== undefined);
  const literal = (one: string): string => (isText || reference ? one : quoteDelimiters(one, 'both'));
  const list = winner?.node.kind === 'list' ? listAsJson(text, literal) : undefined;
  const isAmbiguous = /^(?:[-+.\d]|true$|false$)/i.test(text);
  return success({
    text: literal(text),
    list,
    quoted: isAmbiguous && winner?.node.kind === 'scalar' && winner.node.quoted,
  });
}

/** Nothing if it is refused. */
function valueFor(
  editing: Editing,
  layer: Layer,
  name: string,
  text: string,
  { secret, reference = false }: SetOptions,
): NewValue | undefined {
  if (!secret) {
    const value = plainValueFor(editing, layer, name, text, reference);
    return value.ok ? value.value : void editing.problems.push(value.error);
  }
  const sharers = sharersOf(editing.workspace, layer, name);
  const armored = encryptFor(editing, { variable: name, layer, sharers }, Buffer.from(`${text}\n`));
  return armored === undefined ? undefined : { text: armored };
}

/** Gives the layer that it has edited. */
function setOne(editing: Editing, options: SetOptions, rules: RuleSet, typed: string, text: string): Layer | undefined {
  const { workspace, draft, problems } = editing;
  const { secret = false, reference = false, file } = options;
  const name = dottedName(typed);
  const undeclared = declarationProblem(workspace, rules, typed, options.new ?? false);
  if (undeclared) return void problems.push(undeclared);
  const union = workspace.union();
  const settings = union.variables.get(withIndexes(union, name))?.settings ?? [];
  const isSensitive = !secret && settings.some(({ layer, node }) => layer.sensitive && node.kind !== 'map');
  const picked = file ? pickedLayer(editing, file, rules) : layerFor(workspace, rules, name, isSensitive);
  if (!picked.ok) return void problems.push(picked.error);
  const layer = picked.value;
  const wrong = reference ? [] : typeProblems(workspace, layer.rules, typed, text, secret);
  problems.push(...wrong);
  const value = valueFor(editing, layer, name, text, options);
  if (!value || wrong.length) return undefined;
  const before = draft.changes.size ? editing.reopen() : workspace;
  const was = modelUnderFlags(before, layer.rules);
  const path = pathOfName(union, typed);
  const refused = putValues(draft, layer, [{ path, value, itemForm: itemFormFor(before, was, layer, path) }]);
  if (refused.length) return void problems.push(...refused);
  const isNew = !settings.length && !isValue(was.lookup(name)) && !isInSomeLayer(workspace, name);
  const after = editing.reopen();
  const change = { layer, name, typed, isNew, was, now: modelUnderFlags(after, layer.rules), before, after };
  problems.push(
    ...(reference ? referenceProblems(change, text) : readBack(change, text, value)),
    ...revealedSecrets(change),
  );
  if (problems.some(isError)) return undefined;
  editing.notices.push(...effectsOf(change), ...storedInTheClear(change), ...crossedKeys(change));
  return layer;
}

/** Gives variables values in the layer of exactly the rules of the options. Each value is literal, unless `reference`. */
export function setValues(
  options: SetOptions,
  values: readonly (readonly [name: string, text: string])[],
): Promise<EditReport> {
  return editProject(options, (editing) => {
    const rules = rulesOfFlags(editing.workspace, editing.workspace.project.given, editing.problems);
    if (!rules) return;
    const unread = readThroughPrograms(editing.workspace, rules);
    if (unread.length) return void editing.problems.push(...unread);
    editing.problems.push(...exclusionProblems(editing.workspace, rules));
    remarkOnNewRules(editing, rules);
    const edited: (Layer | undefined)[] = [];
    for (const [name, text] of values) {
      if (options.secret && !text)
        editing.problems.push(
          error('usage', `No value was given for ${name}`, { hint: 'Type it, pipe it in, or add --generate.' }),
        );
      else edited.push(setOne(editing, options, rules, name, text));
    }
    // Only now, since a check may tie two of the values.
    if (edited.every((layer) => layer !== undefined)) editing.problems.push(...brokenByEdit(editing, edited));
  });
}
