import {
  areSameReaders,
  countOfReaders,
  namesOfReaders,
  placeOfSetting,
  ruleTexts,
  type Layer,
} from '@overmodel/model';
import { groupsOf, notice, plural, shellWord, someOf, type Notice } from '@overmodel/text';
import type { Project } from '../project/project';
import type { Workspace } from '../project/workspace';
import { recipientsOf } from './recipients';
import { encryptedIn, type StoredSecret } from './stored';

const flagsOf = ({ rules }: Layer): string =>
  ruleTexts(rules)
    .map((rule) => ` --rule ${shellWord(rule)}`)
    .join('');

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

/** A forgotten `rekey`. */
export function staleRecipients(workspace: Workspace, layers = workspace.catalog.layers): Notice[] {
  return layers.flatMap((layer) => {
    const keys = recipientsOf(workspace.project, layer)?.keys;
    if (!keys) return [];
    const stale = encryptedIn(workspace, layer).flatMap((secret) => {
      const readers = staleReaders(workspace.project, secret);
      return readers === undefined ? [] : { setting: secret.setting, readers };
    });
    return groupsOf(stale, ({ readers }) => readers).map((group) => {
      const [{ setting, readers }] = group;
      const names = someOf(
        group.map((one) => one.setting.name),
        5,
      );
      const message = `${names} ${group.length > 1 ? 'are' : 'is'} encrypted for ${readers}, but this layer's recipients are ${namesOfReaders(keys)}`;
      const hint = `With a key that opens ${group.length > 1 ? 'them' : 'it'}, run: overmodel rekey --stale${flagsOf(layer)}`;
      return notice('stale-recipients', message, { ...placeOfSetting(setting), hint });
    });
  });
}

/** Nothing where the layer has no recipients. */
export function plainSecretNotice(project: Project, { setting, file }: StoredSecret): Notice[] {
  const { name, layer, node } = setting;
  const keys = recipientsOf(project, layer)?.keys;
  if (!keys) return [];
  const cure =
    node.kind === 'file'
      ? `Replace ${file} by what this prints: overmodel encrypt${flagsOf(layer)} < ${shellWord(file)}`
      : `To encrypt it for ${namesOfReaders(keys)}, run: overmodel set ${shellWord(name)} --secret${flagsOf(layer)}`;
  const hint = `${cure}\nIf it is no secret, give it the metadata \`secret: false\`.`;
  const extras = { ...placeOfSetting(setting), variable: name, hint };
  return [notice('plain-secret', `${name} is a secret, and is stored as plain text`, extras)];
}
