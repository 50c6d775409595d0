import { mayHoldTags } from '@overmodel/render';
import { getOrAdd, type ScalarNode } from '@overmodel/text';
import { SENSITIVE } from '../layers/file-layer';
import { namesSecret, secrecyOfName, type Confidence } from '../secrets/names';
import { bearsOut, isHarmless, isOneWord, isPlaceholder, secretPartsOf } from '../secrets/values';
import { givesValue, type Setting } from '../settings/setting';
import { SEALED } from '../sops/sops-layer';
import { writtenText, type Merged, type Variable } from './variable';

/** An age message, or what stands for an encrypted value of a SOPS file. */
export const isEncrypted = (text: string): boolean =>
  text.length > 60 && (text.startsWith(SEALED) || text.trimStart().startsWith('-----BEGIN AGE ENCRYPTED FILE-----'));

/** What a variable's name says, unless all that layers give it is a switch or a path. */
function secrecyByName({ metadata }: Merged, { name, settings }: Variable): Confidence | undefined {
  const said = secrecyOfName(name);
  if (!said) return undefined;
  const { type, env } = metadata.get(name) ?? {};
  const given = settings.filter(givesValue);
  if (said === 'perhaps' || said === 'faint')
    return given.some(({ node }) => node.kind === 'scalar' && bearsOut(said, node.text)) ? 'likely' : undefined;
  const isNone = ({ node }: Setting): boolean =>
    node.kind === 'scalar' &&
    (isHarmless(node.text) || (said === 'likely' && isPlaceholder(node.text) && !mayHoldTags(node.text)));
  const holdsNone = !env && given.length > 0 && given.every(isNone);
  if (type === 'boolean' || holdsNone) return undefined;
  return said;
}

/** The name that data gives a value: `{name: DB_PASSWORD, value: …}`, or `[--password, …]`. */
function labelOf({ name, parent, members }: Variable): string | undefined {
  const record = name.endsWith('.value') ? parent?.members : members;
  if (record) return writtenText(record.get('name') ?? record.get('key'));
  if (parent?.winner?.node.kind !== 'list') return undefined;
  const index = Number(name.slice(parent.name.length + 1));
  const before = writtenText(parent.members?.get(String(index - 1)));
  return before && /^--[\w.-]+$/.test(before) ? before : undefined;
}

/** Whether metadata says `secret: false` of the variable, or of the list that it is in. */
export function isDeclaredOpen(merged: Merged, variable: Variable): boolean {
  const { name, parent } = variable;
  return (
    merged.metadata.size > 0 &&
    (merged.metadata.get(name)?.secret ?? (parent?.winner && inherited(merged, variable, 'secret'))) === false
  );
}

const partsByNode = new WeakMap<ScalarNode, readonly string[]>();

/** Models under many rules share their nodes, so each that takes some searching is searched once. */
export function secretPartsIn(node: ScalarNode): readonly string[] {
  const { text } = node;
  return isOneWord(text) ? secretPartsOf(text) : getOrAdd(partsByNode, node, () => secretPartsOf(text));
}

/** Whether its name, or what some layer gives it, looks like a secret's. */
export function isLikelySecret(merged: Merged, variable: Variable): boolean {
  const { settings } = variable;
  if (isDeclaredOpen(merged, variable)) return false;
  if (secrecyByName(merged, variable) || settings.some(isSlight)) return true;
  const label = labelOf(variable);
  const isLabelled = label !== undefined && namesSecret(label);
  return settings.some(
    ({ node }) =>
      node.kind === 'scalar' &&
      ((isLabelled && !isHarmless(node.text) && !node.text.startsWith('--')) || secretPartsIn(node).length > 0),
  );
}

function holdsCiphertext({ node }: Setting): boolean {
  return node.kind === 'scalar' && isEncrypted(node.text);
}

/** A switch or a small number that is secret only because a program printed it. It counts as a likely secret. */
function isSlight({ layer: { entry }, node }: Setting): boolean {
  const isByProgram = entry?.through !== undefined && entry.secret === undefined;
  return isByProgram && node.kind === 'scalar' && !node.quoted && /^(?:true|false|\d{1,5})$/.test(node.text);
}

function isFromSensitiveFile(setting: Setting): boolean {
  const { layer, node } = setting;
  return (layer.sensitive && !isSlight(setting)) || (node.kind === 'file' && SENSITIVE.test(node.path));
}

/** Replacing a list drops its items, and with them the memory of where they came from. Merging by a key keeps both. */
function isInSensitiveList(merged: Merged, { parent }: Variable): boolean {
  if (!parent) return false;
  const isSensitive = parent.winner?.node.kind === 'list' && parent.settings.some(isFromSensitiveFile);
  return (isSensitive && !mergesByKey(merged, parent)) || isInSensitiveList(merged, parent);
}

/** `mergeBy` may be a note of the user's own, and then no item has that key. */
function mergesByKey({ metadata }: Merged, { name, members }: Variable): boolean {
  const [key] = metadata.get(name)?.mergeBy ?? [];
  return key !== undefined && members?.get('0')?.members?.has(key) === true;
}

/** A flag of a variable's metadata, or failing that of the nearest group above it. */
export function inherited(
  { metadata }: Merged,
  variable: Variable,
  key: 'secret' | 'literal',
  upTo?: Variable,
): boolean | undefined {
  for (let up: Variable | undefined = variable; up && up !== upTo && metadata.size; up = up.parent) {
    const flag = metadata.get(up.name)?.[key];
    if (flag !== undefined) return flag;
  }
  return undefined;
}

/**
 * Whether a variable is secret whatever its value is built from. Every layer that set it counts, so that overriding
 * a secret does not reveal it. `secret: false` on a group only undoes what the file's name implies.
 */
export function isMarkedSecret(merged: Merged, variable: Variable): boolean {
  const own = merged.metadata.size ? merged.metadata.get(variable.name)?.secret : undefined;
  if (own !== undefined) return own;
  const above = inherited(merged, variable, 'secret');
  const listed = above === false && variable.parent?.winner?.node.kind === 'list';
  if (above || (!listed && secrecyByName(merged, variable) === 'certain') || variable.settings.some(holdsCiphertext))
    return true;
  if (isAliasOfSecret(merged, variable)) return true;
  return above === undefined && (variable.settings.some(isFromSensitiveFile) || isInSensitiveList(merged, variable));
}

/** Whether its value is a YAML alias of a secret variable's. */
function isAliasOfSecret(merged: Merged, variable: Variable): boolean {
  if (!merged.anchors.size || !variable.winner) return false;
  const original = merged.anchors.get(variable.winner.node);
  return original !== undefined && original !== variable && isMarkedSecret({ ...merged, anchors: new Map() }, original);
}
