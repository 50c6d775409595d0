import {
  configDirsOf,
  deprecationNotices,
  describeSetting,
  leafVariables,
  openModel,
  openWorkspace,
  placesOfUses,
  readVariable,
  UseIndex,
  type Options,
  type TemplateUse,
  type Users,
  type Workspace,
} from '@overmodel/core';
import {
  environmentOverride,
  isAtOrBelow,
  modelNotices,
  namesAbove,
  placeOfSetting,
  replyParser,
  ruleTexts,
  withIndexes,
  type Metadata,
  type Model,
  type Variable,
} from '@overmodel/model';
import { dottedName, problemsOf } from '@overmodel/render';
import { conclude, isError, type Place, type Problem, type Report } from '@overmodel/text';
import { conditionalLayersOf, expressionUsesOf, type ConditionalLayer, type ExpressionUse } from './expressions';
import { otherValuesOf } from './other-values';

/** Why a variable has its value. Secrets are masked. */
export interface Explanation {
  readonly name: string;
  /** None if it has no value. A list or group as JSON. */
  readonly value?: string;
  readonly secret: boolean;
  /** The layer that makes it so by its path alone, if one does. */
  readonly sensitiveFile?: string;
  readonly description?: string;
  readonly type?: string;
  readonly rules: readonly string[];
  /** Each layer that set it, or for a group one of its members, weakest first. */
  readonly layers: readonly (Place & { readonly name: string; readonly value: string; readonly won: boolean })[];
  readonly references: readonly (Place & { readonly name: string; readonly value?: string })[];
  /** The tags that use it, `through` another variable or directly. */
  readonly templates: readonly TemplateUse[];
  readonly otherValues: readonly { readonly rules: readonly string[]; readonly value?: string }[];
  /** Only if there are any: the checks, and the `when`s of layers, that read it. */
  readonly expressions?: readonly ExpressionUse[];
  /** Only if there are any: the layers with a `when` that set it, or something that it is built from. */
  readonly conditions?: readonly ConditionalLayer[];
  /** Where it is made final, if it is. */
  readonly final?: Place;
  /** Only if there are any: the git sources that its layers and references lie in. */
  readonly sources?: readonly {
    readonly name: string;
    readonly git: string;
    readonly ref: string;
    readonly commit?: string;
    /** What was read in the place of a commit. */
    readonly folder?: string;
  }[];
}

export interface ExplainReport extends Report {
  readonly explanation?: Explanation;
}

export function explain(options: Options, name: string): ExplainReport {
  const workspace = openWorkspace(options);
  const { model, problems } = openModel(workspace, { standIns: options.showSecrets ? undefined : 'unreadable' });

  const explanation = model && !problems.some(isError) ? explainIn(workspace, model, name, problems) : undefined;
  return {
    ...conclude(problems, workspace.project, {
      shown: model && [...modelNotices(model, true), ...deprecationNotices(model, dottedName(name))],
    }),
    explanation,
  };
}

export function explainIn(
  workspace: Workspace,
  plain: Model,
  spelled: string,
  problems: Problem[],
): Explanation | undefined {
  const model = workspace.guarded(plain);
  const dotted = dottedName(spelled);
  const name = model.variables.has(dotted) ? dotted : dotted.replace(/\.value$/, '');
  const found = plain.lookup(name);
  // A layer that is switched off explains why there is no value.
  const isUnknown = found.kind === 'missing' && !conditionalLayersOf(workspace, model, [name]).length;
  if (isUnknown || found.kind === 'failed') problems.push(...problemsOf(found));
  if (isUnknown) return undefined;

  const valueIn = (where: Model, of = name): string | undefined => {
    const data = readVariable(where, of);
    return data.kind === 'failed' ? undefined : workspace.maskFor(where).value(data);
  };

  const value = valueIn(model);
  const data = readVariable(model, name);
  const indexed = withIndexes(plain, name);
  const variable = model.variables.get(indexed);
  const parts = variable ? partsOf(model, variable) : [];
  const { description, type } = model.metadata.get(indexed) ?? {};
  const references = [...new Set(parts.flatMap((part) => [...(model.references.get(part) ?? [])]))];
  const users = new UseIndex(workspace, configDirsOf(workspace)).usersOf(indexed);
  const expressions = expressionUsesOf(workspace, model, users.expressions);
  const conditions = conditionalLayersOf(workspace, model, [indexed, ...references.map((other) => other.name)]);
  const final = [indexed, ...namesAbove(indexed)].map((one) => model.finals.get(one)).find(Boolean);
  return withSources(workspace, {
    name: indexed === name ? name : spelled,
    value,
    secret: data.kind === 'failed' ? Boolean(variable && model.isSecret(variable)) : data.secret,
    sensitiveFile:
      variable && model.isSecret(variable)
        ? variable.settings.find(({ layer }) => layer.sensitive && layer.entry)?.layer.file
        : undefined,
    description,
    type,
    rules: ruleTexts(model.rules),
    layers: [...computedAbove(model, name), ...parts].flatMap((part) => layersOf(workspace, model, part)),
    references: references.map((other) => ({
      name: other.name,
      value: valueIn(model, other.name),
      ...(other.winner && placeOfSetting(other.winner)),
    })),
    templates: usesOf(users, plain, indexed),
    otherValues: otherValuesOf(workspace, model, name),
    ...(expressions.length > 0 && { expressions }),
    ...(conditions.length > 0 && { conditions }),
    ...(final && { final: placeOfSetting(final) }),
  });
}

function withSources({ project }: Workspace, explanation: Explanation): Explanation {
  const places = [...explanation.layers, ...explanation.references];
  const names = places.map(({ file = '' }) => project.inputs.mounts.locate(file)?.name);
  const sources = project.sources?.filter(({ name }) => names.includes(name));
  return sources?.length ? { ...explanation, sources } : explanation;
}

/** A tag that names another item of the same list is no use, under these rules. */
function usesOf(users: Users, model: Model, name: string): TemplateUse[] {
  const templates = users.templates.flatMap(({ use, through }) => {
    const item = through && withIndexes(model, through);
    if (!item || !through.includes('=')) return { use, through };
    return isAtOrBelow(item, name) || isAtOrBelow(name, item) ? { use, through: undefined } : [];
  });
  return placesOfUses({ ...users, templates });
}

/** The variables whose settings make up its value. */
function partsOf(model: Model, variable: Variable): Variable[] {
  const isGroup = !variable.winner && variable.members?.size;
  return isGroup ? leafVariables(model, variable) : [variable, ...itemOverrides(variable)];
}

/** The file or command that a member with no value of its own is a part of. */
function computedAbove(model: Model, name: string): Variable[] {
  if (model.variables.get(name)?.winner || !name.includes('.')) return [];
  const above = name.slice(0, name.lastIndexOf('.'));
  const variable = model.variables.get(above);
  return variable && replyParser(model, variable) ? [variable] : computedAbove(model, above);
}

function itemOverrides({ members, settings }: Variable): Variable[] {
  const layers = new Set(settings.map(({ layer }) => layer));
  return [...(members?.values() ?? [])].filter(
    (item) => /\.\d+$/.test(item.name) && item.settings.some(({ layer }) => !layers.has(layer)),
  );
}

const addsUp = ({ merge, mergeBy }: Metadata = {}): boolean => merge !== 'replace' && (merge ?? mergeBy) !== undefined;

function layersOf(workspace: Workspace, model: Model, variable: Variable): Explanation['layers'] {
  const { name, settings, winner } = variable;
  const mask = workspace.maskFor(model);
  const resolved = model.resolved.get(variable);
  const secret = model.isSecret(variable);
  const isSecretValue = secret || (resolved?.kind === 'scalar' && resolved.secret);
  const metadata = model.metadata.get(name);
  const fromEnv = environmentOverride(variable, metadata, model.sources);
  const valued = settings.filter(({ node }) => node.kind !== 'map');
  const appended = winner?.node.kind === 'list' && !winner.layer.byCaller && addsUp(metadata);
  const resets = model.annotations.filter((one) => one.name === name && one.value === 'reset' && one.key === 'merge');
  const resetAt = valued.findLastIndex(({ layer }) => resets.some((one) => one.layer === layer));
  const layers = (valued.length || resets.length ? valued : settings).map((setting) => ({
    name,
    ...placeOfSetting(setting),
    value: describeSetting(setting, secret, mask),
    won:
      !fromEnv &&
      winner !== undefined &&
      ((appended && valued.indexOf(setting) >= resetAt) || setting === valued.at(-1)),
  }));
  const strength = ({ file }: Place): number => model.layers.findLastIndex((layer) => layer.file === file);
  const removals = model.annotations.filter((one) => one.name === name && one.key === 'remove');
  const emptying = resets.filter((one) => !variable.members?.size && !valued.some(({ layer }) => layer === one.layer));
  if (emptying.length) for (const layer of layers) layer.won = false;
  for (const one of [...removals, ...emptying]) {
    const value = one.key === 'remove' ? '(removes items)' : '(resets it)';
    layers.push({ name, ...placeOfSetting(one), value, won: !fromEnv });
  }
  if (removals.length) layers.sort((a, b) => strength(a) - strength(b));
  return fromEnv
    ? [...layers, { name, file: `$${fromEnv.name}`, value: mask.text(fromEnv.text, isSecretValue), won: true }]
    : layers;
}
