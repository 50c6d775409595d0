import type { Model } from '@overmodel/model';
import {
  dottedName,
  isValue,
  lookUpInScope,
  loopMembers,
  problemsOf,
  turnsOver,
  type Lookup,
  type Scope,
} from '@overmodel/render';
import { error, failure, getOrAdd, success, type Problem, type Result } from '@overmodel/text';
import type { TemplateFile } from '../templates/config-dir';
import type { FileSettings } from '../templates/file-settings';

const turnsByModel = new WeakMap<Model, Map<string, Result<ReadonlyMap<string, Scope>, readonly Problem[]>>>();

function turnsIn(
  model: Model,
  { name, place }: NonNullable<FileSettings['each']>,
): Result<ReadonlyMap<string, Scope>, readonly Problem[]> {
  const found = model.lookup(dottedName(name));
  if (!isValue(found)) return failure(problemsOf(found).map((problem) => ({ ...place, ...problem })));
  const members = loopMembers(found);
  if (members) return success(turnsOver(members));
  const message = `\`each\` needs a list or group, but ${name} is one value`;
  const hint = 'Make it a list in the model, or give it `type: list` to split it at commas.';
  return failure([error('wrong-argument', message, { ...place, hint })]);
}

function turnsOf(model: Model, each: NonNullable<FileSettings['each']>): ReturnType<typeof turnsIn> {
  const byName = getOrAdd(turnsByModel, model, () => new Map());
  return getOrAdd(byName, each.name, () => turnsIn(model, each));
}

/** A template, or with `each` its use for one member. */
export interface Instance {
  readonly template: TemplateFile;
  /** The key of that member. */
  readonly member?: string;
}

export function instancesOf(template: TemplateFile, model: Model, problems: Problem[]): Instance[] {
  const turns = template.settings.each && turnsOf(model, template.settings.each);
  if (!turns) return [{ template }];
  if (turns.ok) return [...turns.value.keys()].map((member) => ({ template, member }));
  problems.push(...turns.error);
  return [];
}

export function scopeOf({ template, member }: Instance, model: Model): Scope | undefined {
  const turns = template.settings.each && turnsOf(model, template.settings.each);
  return turns?.ok && member !== undefined ? turns.value.get(member) : undefined;
}

/** Finds a name in the member first. */
export function lookupFor(instance: Instance, model: Model): Lookup {
  const scope = scopeOf(instance, model);
  return scope ? (name) => lookUpInScope(name, scope, model.lookup) : model.lookup;
}
