import { randomBytes } from 'node:crypto';
import {
  editProject,
  encryptFor,
  layerFor,
  listAsJson,
  modelUnderFlags,
  noRecipients,
  pathOfName,
  pickedLayer,
  putValue,
  recipientsOf,
  rulesOfFlags,
  type Editing,
  type EditReport,
  type LayerOptions,
  type NewValue,
} from '@overmodel/core';
import { inherited, isEncrypted, placeOfSetting, type Layer, type RuleSet } from '@overmodel/model';
import { dottedName, quoteDelimiters } from '@overmodel/render';
import { error, failure, success, type Result } from '@overmodel/text';
import {
  declarationProblem,
  exclusionProblems,
  hiddenBy,
  readBack,
  remarkOnNewRules,
  typeProblems,
} from './set-checks';

export interface SetOptions extends LayerOptions {
  /** A name that nothing declares is meant. */
  readonly new?: boolean;
  /** Encrypts the values to the layer's recipients. */
  readonly secret?: boolean;
}

export const generateSecret = (): string => randomBytes(48).toString('base64').replace(/\W/g, '').slice(0, 32);

async function valueFor(
  { workspace }: Editing,
  layer: Layer,
  name: string,
  text: string,
  secret: boolean,
): Promise<Result<NewValue>> {
  const model = modelUnderFlags(workspace, layer.rules);
  const { winner } = model.variables.get(name) ?? workspace.union().variables.get(name) ?? {};
  if (secret) {
    const keys = recipientsOf(workspace.project, layer.rules);
    if (!keys) return failure(noRecipients(layer));
    const encrypted = await encryptFor(keys, Buffer.from(`${text}\n`));
    return encrypted.ok ? success({ text: encrypted.value }) : encrypted;
  }
  if (
    winner?.layer.file === layer.file &&
    winner.node.kind === 'scalar' &&
    isEncrypted(winner.node.text) &&
    !model.sops.has(winner.layer)
  )
    return failure(
      error('secret', `${name} is encrypted here, and would be written as plain text`, {
        ...placeOfSetting(winner),
        hint: `Use: overmodel set ${name} --secret`,
      }),
    );
  const variable = model.variables.get(name);
  const isText = variable && (inherited(model, variable, 'literal') ?? winner?.verbatimFrom !== undefined);
  const literal = (one: string): string => (isText ? one : quoteDelimiters(one, 'both'));
  const list = winner?.node.kind === 'list' ? listAsJson(text, literal) : undefined;
  const isAmbiguous = /^(?:[-+.\d]|true$|false$)/i.test(text);
  return success({
    text: literal(text),
    list,
    quoted: isAmbiguous && winner?.node.kind === 'scalar' && winner.node.quoted,
  });
}

async function setOne(
  editing: Editing,
  options: SetOptions,
  rules: RuleSet,
  name: string,
  text: string,
): Promise<void> {
  const { workspace, draft, problems } = editing;
  const { secret = false, file } = options;
  const undeclared = declarationProblem(workspace, name, options.new ?? false);
  if (undeclared) return void problems.push(undeclared);
  const settings = workspace.union().variables.get(name)?.settings ?? [];
  const isSensitive = !secret && settings.some(({ layer, node }) => layer.sensitive && node.kind !== 'map');
  const layer = file ? pickedLayer(editing, file, rules) : layerFor(workspace, rules, name, isSensitive);
  if (!layer.ok) return void problems.push(layer.error);
  const wrong = typeProblems(workspace, layer.value.rules, name, text, secret);
  const value = await valueFor(editing, layer.value, name, text, secret);
  if (!value.ok) return void problems.push(...wrong, value.error);
  if (wrong.length) return void problems.push(...wrong);
  const refused = putValue(draft, layer.value, pathOfName(workspace.union(), name), value.value);
  problems.push(...(refused.length ? refused : readBack(editing, layer.value, name, text, value.value)));
  editing.notices.push(...hiddenBy(editing.reopen(), layer.value, name));
}

/** Gives variables values in the layer of exactly the rules of the options. Each value is literal. */
export function setValues(
  options: SetOptions,
  values: readonly (readonly [name: string, text: string])[],
): Promise<EditReport> {
  return editProject(options, async (editing) => {
    const rules = rulesOfFlags(editing.workspace, editing.workspace.project.given, editing.problems);
    if (!rules) return;
    editing.problems.push(...exclusionProblems(editing.workspace, rules));
    remarkOnNewRules(editing, rules);
    for (const [name, text] of values) {
      if (options.secret && !text)
        editing.problems.push(
          error('usage', `No value was given for ${name}`, { hint: 'Type it, pipe it in, or add --generate.' }),
        );
      else await setOne(editing, options, rules, dottedName(name), text);
    }
  });
}
