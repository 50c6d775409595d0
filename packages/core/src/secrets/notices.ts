import {
  areSameReaders,
  countOfReaders,
  namesOfReaders,
  placeOfSetting,
  ruleFlags,
  ruleSetKey,
} from '@overmodel/model';
import { groupsOf, notice, plural, shellWord, someOf, type Notice } from '@overmodel/text';
import type { Project } from '../project/project';
import type { Workspace } from '../project/workspace';
import { recipientsOf } from './recipients';
import { encryptedIn, type StoredSecret } from './stored';

/** For whom a message was made, if that is not its layer's recipients. One that does not say still shows how many they are. */
export function staleReaders(project: Project, { storage, setting, readers, text }: StoredSecret): string | undefined {
  const keys = recipientsOf(project, setting.layer)?.keys;
  if (!keys || storage !== 'age') return undefined;
  if (!readers) {
    const count = countOfReaders(text) ?? keys.length;
    return count === keys.length ? undefined : plural(count, 'key');
  }
  if (areSameReaders(readers, keys)) return undefined;
  const isReplaced = (name: string, fingerprint: string): boolean =>
    keys.some((key) => key.name === name && key.fingerprint !== fingerprint);
  return readers
    .map(({ name, fingerprint }) => (isReplaced(name, fingerprint) ? `an old key of ${name}` : name))
    .join(', ');
}

/** For those of these messages that are stale, by layer. */
export function staleNotices(project: Project, messages: readonly StoredSecret[]): Notice[] {
  const stale = messages.flatMap((secret) => {
    const readers = staleReaders(project, secret);
    return readers === undefined ? [] : { setting: secret.setting, readers };
  });
  const keyOf = ({ setting: { layer }, readers }: (typeof stale)[number]): string =>
    `${layer.file}\0${ruleSetKey(layer.rules)}\0${readers}`;
  return groupsOf(stale, keyOf).map((group) => {
    const [{ setting, readers }] = group;
    const keys = recipientsOf(project, setting.layer)?.keys ?? [];
    const names = someOf(
      group.map((one) => one.setting.name),
      5,
    );
    const message = `${names} ${group.length > 1 ? 'are' : 'is'} encrypted for ${readers}, but this layer's recipients are ${namesOfReaders(keys)}`;
    const hint = `With a key that opens ${group.length > 1 ? 'them' : 'it'}, run: overmodel rekey --stale${ruleFlags(setting.layer.rules)}`;
    return notice('stale-recipients', message, { ...placeOfSetting(setting), hint });
  });
}

/** A forgotten `rekey`. */
export function staleRecipients(workspace: Workspace, layers = workspace.catalog.layers): Notice[] {
  const guarded = layers.filter((layer) => !layer.entry?.isReadOnly && recipientsOf(workspace.project, layer));
  const messages = guarded.flatMap((layer) => encryptedIn(workspace, layer));
  return staleNotices(workspace.project, messages);
}

/** Nothing where the layer has no recipients. */
export function plainSecretNotice(project: Project, { setting, file }: StoredSecret): Notice[] {
  const { name, layer, node } = setting;
  const keys = recipientsOf(project, layer)?.keys;
  if (!keys) return [];
  const cure =
    node.kind === 'file'
      ? `Name an encrypted copy in its place: overmodel encrypt${ruleFlags(layer.rules)} < ${shellWord(file)} > ${shellWord(`${file}.age`)}`
      : `To encrypt it for ${namesOfReaders(keys)}, run: overmodel set ${shellWord(name)} --secret${ruleFlags(layer.rules)}`;
  const hint = `${cure}\nIf it is no secret, give it the metadata \`secret: false\`.`;
  const extras = { ...placeOfSetting(setting), variable: name, hint };
  return [notice('plain-secret', `${name} is a secret, and is stored as plain text`, extras)];
}
