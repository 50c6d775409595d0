// Who may read a layer.
import {
  areSameReaders,
  describeRules,
  hasAllRules,
  implicationOf,
  namesOfReaders,
  nearestHolding,
  withImplied,
  type Declared,
  type Layer,
  type PublicKey,
  type Rule,
} from '@overmodel/model';
import { error, failure, success, type Problem, type Result } from '@overmodel/text';
import type { Project } from '../project/project';
import type { BaseSecrets, Recipients } from '../project/secret-settings';
import type { Workspace } from '../project/workspace';
import { refusalsToEncrypt } from './entry-checks';

/** A layer need not exist yet to have recipients. */
export type LayerPlace = Pick<Layer, 'rules' | 'entry'> & { readonly file?: string };

/**
 * The last entry that holds for a layer's rules and those that they imply, in the project that its model dir belongs to.
 * Where one names the implying rule, those that hold only by what it implies do not count.
 */
export const recipientsOf = (project: Project, layer: LayerPlace): Recipients | undefined =>
  entriesFor(project, layer).at(-1);

const baseOfLayer = ({ secrets }: Project, { entry }: LayerPlace): BaseSecrets | undefined =>
  secrets.bases?.find(({ modelDirs }) => modelDirs.includes(entry?.path ?? ''));

function entriesFor(project: Project, layer: LayerPlace): Recipients[] {
  const [{ secrets, declared }, { rules }] = [project, layer];
  const { recipients } = baseOfLayer(project, layer) ?? secrets;
  if (!recipients) return [];
  const { rules: all, implied } = withImplied(rules, declared);
  const holding = nearestHolding(recipients, all, declared);
  const isImplying = (rule: Rule): boolean => !implied.has(rule.name) && implicationOf(rule, declared) !== undefined;
  const own = holding.filter((one) => one.rules.some(isImplying));
  if (!own.length) return holding;
  const stated = nearestHolding(recipients, rules, declared);
  return holding.filter((one) => own.includes(one) || stated.includes(one));
}

/** A host that is in production and in a group must not get the group's keys only because that entry stands last. */
function widerThanImplied(project: Project, layer: LayerPlace): Problem[] {
  const { implied } = withImplied(layer.rules, project.declared);
  const entries = implied.size ? entriesFor(project, layer) : [];
  const last = entries.at(-1);
  if (!last) return [];
  const lacksKey = ({ keys }: Recipients): boolean => !areSameReaders([...keys, ...last.keys], keys);
  const isImplied = ({ rules }: Recipients): boolean => rules.some(({ name }) => implied.has(name));
  const rival = entries.find((one) => isImplied(one) && !hasAllRules(last.rules, one.rules) && lacksKey(one));
  if (!rival) return [];
  const describe = ({ rules, keys }: Recipients): string => `${describeRules(rules)} (${namesOfReaders(keys)})`;
  const message = `${describeRules(layer.rules)} has the recipients of both ${describe(rival)} and ${describe(last)}`;
  const hint = 'Give it an entry of its own, or put the entry with fewer keys last.';
  return [error('mixed-recipients', message, { ...last.place, hint })];
}

/** The project that a layer belongs to would find the value stale, and its `rekey` would give it to other keys. */
function otherThanInBase(project: Project, layer: LayerPlace): Problem[] {
  const base = baseOfLayer(project, layer);
  if (!base) return [];
  const keysUnder = (declared: Declared): readonly PublicKey[] =>
    recipientsOf({ ...project, declared }, layer)?.keys ?? [];
  const [here, there] = [keysUnder(project.declared), keysUnder(base.declared)];
  if (areSameReaders(here, there)) return [];
  const message = `${describeRules(layer.rules)} is for ${namesOfReaders(here) || 'nobody'} here, and for ${namesOfReaders(there) || 'nobody'} in the project that this layer belongs to`;
  const hint = 'Move your `implies` or `inherits` for it into that project, or name a layer of your own with --file.';
  return [error('mixed-recipients', message, { file: layer.file, hint })];
}

/** The keys to encrypt a value for. It may stand in several layers at once, and then they have to agree. */
export function keysFor(
  workspace: Workspace,
  layer: LayerPlace,
  sharers: readonly LayerPlace[] = [],
): Result<readonly PublicKey[], readonly Problem[]> {
  const { project } = workspace;
  const refusals = [
    ...refusalsToEncrypt(workspace, layer.rules),
    ...widerThanImplied(project, layer),
    ...otherThanInBase(project, layer),
  ];
  if (refusals.length) return failure(refusals);
  const keys = recipientsOf(project, layer)?.keys;
  const { file } = layer;
  if (!keys) {
    const hint = 'List public keys in overmodel.yaml: secrets: { recipients: [{ keys: [age1…] }] }';
    const message = `Nobody is named to encrypt for, under ${describeRules(layer.rules)}`;
    return failure([error('no-recipients', message, { file, hint })]);
  }
  const keysOf = (one: LayerPlace): readonly PublicKey[] => recipientsOf(project, one)?.keys ?? [];
  const other = sharers.find((one) => !areSameReaders(keysOf(one), keys));
  if (!other) return success(keys);
  const describe = (one: LayerPlace): string =>
    `${describeRules(one.rules)} (${namesOfReaders(keysOf(one)) || 'nobody'})`;
  const message = `One value here serves layers with different recipients: ${describe(layer)} and ${describe(other)}`;
  return failure([
    error('mixed-recipients', message, { file, hint: 'Give each of them a document or a file of its own.' }),
  ]);
}
