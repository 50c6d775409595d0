// Who may read a layer.
import {
  areSameReaders,
  describeRules,
  namesOfReaders,
  nearestHolding,
  type Layer,
  type PublicKey,
} from '@overmodel/model';
import { error, failure, success, type Problem, type Result } from '@overmodel/text';
import type { Project } from '../project/project';
import type { Recipients } from '../project/secret-settings';
import type { Workspace } from '../project/workspace';
import { refusalsToEncrypt } from './entry-checks';

/** A layer need not exist yet to have recipients. */
export type LayerPlace = Pick<Layer, 'rules' | 'entry'> & { readonly file?: string };

/** The last entry that holds for a layer's rules, in the project that its model dir belongs to. */
export function recipientsOf(
  { secrets, declared }: Project,
  { rules, entry = '' }: LayerPlace,
): Recipients | undefined {
  const owner = secrets.bases?.find(({ modelDirs }) => modelDirs.includes(entry)) ?? secrets;
  return nearestHolding(owner.recipients ?? [], rules, declared).at(-1);
}

/** The keys to encrypt a value for. It may stand in several layers at once, and then they have to agree. */
export function keysFor(
  workspace: Workspace,
  layer: LayerPlace,
  sharers: readonly LayerPlace[] = [],
): Result<readonly PublicKey[], readonly Problem[]> {
  const { project } = workspace;
  const refusals = refusalsToEncrypt(workspace, layer.rules);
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
