// How each secret of a layer is stored, as far as that can be told without a key.
import { dirname, isAbsolute, join } from 'node:path';
import {
  allSettingsOf,
  givesValue,
  isEncrypted,
  isHarmless,
  isPlaceholder,
  readersOfMessage,
  readersOfSopsFile,
  SEALED,
  secretPartsOf,
  type Layer,
  type Reader,
  type Setting,
  type Variable,
} from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import { groupsOf, type Span } from '@overmodel/text';
import { toSlashes } from '../machine/paths';
import { withDefaults } from '../project/rule-sets';
import type { Workspace } from '../project/workspace';

/** `unknown` is a file that is not here, or whose path depends on rules. */
export type Storage = 'plain' | 'age' | 'sops' | 'unknown';

/** The span is in `file`: the layer's own, or one that it names. */
export interface StoredSecret extends Span {
  readonly setting: Setting;
  readonly storage: Storage;
  readonly file: string;
  /** The plain value, or the age message if it is armored. */
  readonly text: string;
  /** Nothing if it does not say. */
  readonly readers?: readonly Reader[];
}

/** The settings of a layer that are secret under some rules. `others` may know of more. */
export function secretSettingsIn(workspace: Workspace, layer: Layer, ...others: readonly Workspace[]): Setting[] {
  // An item that merges by its name is known for a secret only among the weaker layers.
  const models = [
    workspace.modelFor(layer.rules, { standIns: 'sources', only: [layer] }),
    workspace.modelFor(withDefaults(workspace, layer.rules), { standIns: 'sources' }),
  ];
  const isHere = (setting: Setting): boolean => setting.layer === layer;
  return models.flatMap((model) => {
    const isSecret = (variable: Variable): boolean =>
      model.isSecret(variable) ||
      [workspace, ...others].some((one) => one.secretAnywhere().hasName(variable.name, variable.winner));
    return [...model.variables.values()]
      .filter((variable) => variable.settings.some(isHere) && isSecret(variable))
      .flatMap(({ settings }) => settings.filter(isHere));
  });
}

/** `path` is that of a `file` setting, with its tags filled in. */
export function storedInFile({ sources }: Workspace, setting: Setting, path: string): StoredSecret {
  const { layer } = setting;
  const file = isAbsolute(path) ? path : toSlashes(join(dirname(layer.file), path));
  const whole = { setting, file, start: 0, end: Infinity };
  const read = mayHoldTags(path) ? undefined : sources.file(path, layer.file);
  if (!read?.ok) return { ...whole, storage: 'unknown', text: '' };
  const { text = '', sops, isBinaryAge } = read.value;
  if (isBinaryAge) return { ...whole, storage: 'age', text: '' };
  if (sops) return { ...whole, storage: 'sops', text, readers: readersOfSopsFile(sops) };
  if (isEncrypted(text)) return { ...whole, storage: 'age', text, readers: readersOfMessage(text) };
  return { ...whole, storage: 'plain', text };
}

function storedAs(workspace: Workspace, setting: Setting): StoredSecret[] {
  const { node, layer } = setting;
  if (node.kind === 'file') return [storedInFile(workspace, setting, node.path)];
  if (node.kind !== 'scalar') return [];
  const { text, start, end } = node;
  const here = { setting, file: layer.file, text, start, end };
  if (!isEncrypted(text)) return [{ ...here, storage: 'plain' }];
  const { sops } = workspace.catalog.read(layer);
  if (sops && text.startsWith(SEALED)) return [{ ...here, storage: 'sops', readers: sops.readers }];
  return [{ ...here, storage: 'age', readers: readersOfMessage(text) }];
}

/** An alias or an `each` gives one value to several names. */
const eachOnce = (all: readonly StoredSecret[]): StoredSecret[] =>
  groupsOf(all, ({ setting, file, start }) => `${setting.name} ${file} ${start}`).map(([first]) => first);

/** The values of a layer that are encrypted, or lie in a file that cannot be looked at. */
export function encryptedIn(workspace: Workspace, layer: Layer): StoredSecret[] {
  const { settings } = allSettingsOf(workspace.catalog, workspace.union(), [layer]);
  const mayBe = ({ node }: Setting): boolean => node.kind !== 'scalar' || isEncrypted(node.text);
  const all = settings.filter(mayBe).flatMap((setting) => storedAs(workspace, setting));
  return eachOnce(all.filter(({ storage }) => storage !== 'plain'));
}

/** A reference, a switch or a placeholder gives nothing away. */
function givesAway({ text, setting }: StoredSecret): boolean {
  if (setting.node.kind === 'file') return true;
  if (mayHoldTags(text) && /(?<!\\)(?:\{\{|<<)/.test(text)) return secretPartsOf(text).length > 0;
  return text !== '' && !isHarmless(text) && !isPlaceholder(text);
}

/** The secrets that a layer holds as plain text. `more` are settings that are known to be secret from elsewhere. */
export function plainSecretsIn(workspace: Workspace, layer: Layer, more: readonly Setting[] = []): StoredSecret[] {
  const all = [...secretSettingsIn(workspace, layer), ...more]
    .filter(givesValue)
    .flatMap((setting) => storedAs(workspace, setting));
  return eachOnce(all.filter((one) => one.storage === 'plain' && givesAway(one)));
}
