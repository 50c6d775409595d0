import {
  chooseRules,
  environmentOverride,
  givesValue,
  inherited,
  isEncrypted,
  placeOfSetting,
  splitList,
  type Layer,
  type Rule,
} from '@overmodel/model';
import { dottedName, isValue, mayHoldTags, quoteDelimiters, type Found } from '@overmodel/render';
import {
  describePlace,
  error,
  failure,
  isError,
  nearest,
  notice,
  parseStrictJson,
  success,
  type Notice,
  type Problem,
  type Result,
} from '@overmodel/text';
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import {
  encryptFor,
  layerFor,
  layersUnder,
  modelUnderFlags,
  noRecipients,
  recipientsOf,
  rulesOfFlags,
} from '../../editing/choose-layer';
import { editProject, type Editing, type EditOptions, type EditReport } from '../../editing/edit-project';
import { pathOfName, putValue, type NewValue } from '../../editing/put-value';
import { relativePath } from '../../paths/paths';
import type { Options } from '../../project/options';
import { labelOf, ruleSetKey, ruleTexts } from '../../project/rule-text';
import { readVariable } from '../../values/read-values';
import { openWorkspace, type Workspace } from '../../workspace/workspace';

export interface LayerOptions extends EditOptions {
  /** The model file to edit. */
  readonly file?: string;
}

export interface SetOptions extends LayerOptions {
  /** A name that nothing declares is meant. */
  readonly new?: boolean;
  /** Encrypts the values to the layer's recipients. */
  readonly secret?: boolean;
}

export const generateSecret = (): string => randomBytes(48).toString('base64').replace(/\W/g, '').slice(0, 32);

/** The layer of `--file`. It has to have just the rules of the flags, if any are given. */
export function pickedLayer(
  { workspace, draft, reopen }: Editing,
  given: string,
  rules: readonly Rule[],
): Result<Layer> {
  const { cwd } = workspace.project;
  const isIt = ({ file }: Layer): boolean => resolve(cwd, file) === resolve(cwd, given);
  const probe = relativePath(cwd, resolve(cwd, given));
  const isNew = !draft.read(probe);
  if (isNew) draft.write(probe, new Uint8Array());
  const layers = (isNew ? reopen() : workspace).catalog.layers.filter(isIt);
  if (isNew) draft.changes.delete(probe);
  const layer =
    layers.find((one) => ruleSetKey(one.rules) === ruleSetKey(rules)) ??
    (rules.length || layers.length > 1 ? undefined : layers[0]);
  const what = layers[0] ? `is the layer of ${labelOf(ruleTexts(layers[0].rules))}` : 'is no layer of the model';
  return layer
    ? success(layer)
    : failure(
        error('not-editable', `This file ${what}`, {
          file: given,
          hint: 'Give a file in a model dir, with the rules that its path has.',
        }),
      );
}

function declarationProblem(workspace: Workspace, name: string, isNew: boolean): Problem | undefined {
  const union = workspace.union();
  const variable = union.variables.get(name);
  if (/(?:^|\.)(?:_metadata)?(?:\.|$)|^@/.test(name))
    return error('usage', `${name || 'The empty text'} cannot be the name of a variable`);
  if (variable?.members?.size && !variable.settings.some(givesValue))
    return error('not-editable', `${name} is a group`, {
      variable: name,
      hint: `Set one of its members, such as ${[...variable.members.values()][0]?.name}.`,
    });
  if (variable || isNew || isValue(union.lookup(name))) return undefined;
  const near = nearest(name, union.variables.keys());
  return error('undefined-variable', `${name} is not declared in any layer`, {
    variable: name,
    hint: `${near ? `Did you mean ${near}? ` : ''}Add --new to declare it.`,
  });
}

/** What `--set` would say of the value. A secret's is not quoted. */
function typeProblems(
  { options, project, files }: Workspace,
  rules: readonly Rule[],
  name: string,
  text: string,
  secret: boolean,
): readonly Problem[] {
  const given: Options = secret
    ? { ...options, layers: [{ name: 'the new value', values: { [name]: text }, secret }] }
    : { ...options, assignments: [[name, text]] };
  const found = readVariable(modelUnderFlags(openWorkspace(given, project, files), rules), name);
  return found.kind === 'failed'
    ? found.problems.filter(({ code }) => code === 'wrong-value').map(({ file: _file, ...problem }) => problem)
    : [];
}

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
    const encrypted = keys ? await encryptFor(keys, Buffer.from(`${text}\n`)) : failure(noRecipients(layer));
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
  const listed = winner?.node.kind === 'list' ? parseStrictJson(text) : undefined;
  const items =
    winner?.node.kind === 'list' ? (Array.isArray(listed) ? listed.map(String) : splitList(text)) : undefined;
  const isAmbiguous = /^(?:[-+.\d]|true$|false$)/i.test(text);
  return success({
    text: literal(text),
    items: items?.map(literal),
    quoted: isAmbiguous && winner?.node.kind === 'scalar' && winner.node.quoted,
  });
}

/** Reads the layer back. Its file may have metadata that gives the name another value. */
function readBack({ reopen }: Editing, layer: Layer, name: string, text: string, value: NewValue): Problem[] {
  const after = reopen();
  const own = layersUnder(after, layer.rules).filter(({ file }) => file === layer.file);
  const alone = after.modelFor(layer.rules, { standIns: 'sources', only: own });
  const [node, found] = [alone.variables.get(name)?.winner?.node, alone.lookup(name)];
  const squeezed = (one: string): string => one.replace(/\s/g, '');
  const model = modelUnderFlags(after, layer.rules);
  // Whether tags are text depends on other layers too.
  const isLiteral = (): boolean =>
    !mayHoldTags(text) ||
    model.variables.get(name)?.winner?.layer.file !== layer.file ||
    textOfFound(model.lookup(name)) === text;
  const holds = value.items
    ? found.kind === 'list' || model.metadata.get(name)?.type === 'list'
    : node?.kind === 'scalar' &&
      (isEncrypted(value.text)
        ? squeezed(node.text) === squeezed(value.text)
        : node.text === value.text && isLiteral());
  return holds && !alone.problems.some(isError)
    ? []
    : [
        error('not-editable', `This file would not give ${name} just that value`, {
          file: layer.file,
          variable: name,
          hint: 'Make the change by hand.',
        }),
      ];
}

const textOfFound = (found: Found): string | undefined => (found.kind === 'scalar' ? found.text : undefined);

function hiddenBy(after: Workspace, layer: Layer, name: string): Notice[] {
  const { catalog, project } = after;
  const model = after.modelFor(
    chooseRules(ruleTexts(layer.rules), catalog.layers, project.declared, project.env).rules,
    { standIns: 'sources' },
  );
  const variable = model.variables.get(name);
  const stronger = variable?.settings.findLast(({ node }) => node.kind !== 'map');
  const fromEnv = variable && environmentOverride(variable, model.metadata.get(name), after.sources);
  const by = fromEnv
    ? `the environment variable ${fromEnv.name}`
    : stronger && stronger.layer.file !== layer.file
      ? describePlace(placeOfSetting(stronger))
      : undefined;
  return by
    ? [
        notice('hidden-value', `Under ${labelOf(ruleTexts(model.rules))}, ${by} hides this value of ${name}`, {
          file: layer.file,
          variable: name,
          hint: `See: overmodel explain ${name}`,
        }),
      ]
    : [];
}

async function setOne(
  editing: Editing,
  options: SetOptions,
  rules: readonly Rule[],
  name: string,
  text: string,
): Promise<void> {
  const { workspace, draft, problems } = editing;
  const { secret = false } = options;
  const undeclared = declarationProblem(workspace, name, options.new ?? false);
  if (undeclared) return void problems.push(undeclared);
  const isSensitive =
    !secret &&
    workspace
      .union()
      .variables.get(name)
      ?.settings.some(({ layer, node }) => layer.sensitive && node.kind !== 'map');
  const layer = options.file
    ? pickedLayer(editing, options.file, rules)
    : layerFor(workspace, rules, name, isSensitive ?? false);
  if (!layer.ok) return void problems.push(layer.error);
  const wrong = typeProblems(workspace, layer.value.rules, name, text, secret);
  const value = await valueFor(editing, layer.value, name, text, secret);
  if (wrong.length || !value.ok) return void problems.push(...wrong, ...(value.ok ? [] : [value.error]));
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
    for (const [name, text] of rules ? values : []) {
      if (options.secret && !text)
        editing.problems.push(
          error('usage', `No value was given for ${name}`, { hint: 'Type it, pipe it in, or add --generate.' }),
        );
      else await setOne(editing, options, rules ?? [], dottedName(name), text);
    }
  });
}
