import { SENSITIVE } from '../layers/find';
import { isIndex } from '../settings/key-path';
import type { Setting } from '../settings/setting';
import type { Merged, Variable } from './variable';

const HINTS = /pass|secret|token|credential|(?:api|private).?key/i;
const SAYS_SECRET =
  /pass(?:word|wd|phrase)|(?:secrets?|token|credentials?)(?![a-z])|(?:^|api_?|auth_?|access_?)tokens$|(?:api|private|secret)_?keys?(?![a-z])/;

// `token_ttl` and `secret_name` say something about a secret, and are none.
const ABOUT_A_SECRET =
  /_(?:ttl|length|expir[a-z]+|timeout|lifetime|enabled|count|policy|type|name|file|path|header|endpoint)(?:_(?:seconds|ms|minutes|days))?$|token_ur[il]$/;
const CONTAINER = /(?:^|\.)(?:credentials|secrets|passwords|tokens|api[_-]?keys)\./i;

export const isEncrypted = (text: string): boolean =>
  text.length > 60 && text.trimStart().startsWith('-----BEGIN AGE ENCRYPTED FILE-----');

/** Whether the last part of a name says that it is a secret. An item goes by the name of its list, and so does a member of a group such as `credentials`. */
export function namesSecret(name: string): boolean {
  if (!HINTS.test(name)) return false;
  const parts = name.split('.').filter((part, index) => !isIndex(part) && (part !== 'value' || !index));
  const last = parts
    .slice(/^keys?$/i.test(parts.at(-1) ?? '') && /(?:api|private)$/i.test(parts.at(-2) ?? '') ? -2 : -1)
    .join('_');
  const words = last
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/[\s-]/g, '_')
    .toLowerCase();
  return (SAYS_SECRET.test(words) || CONTAINER.test(name)) && !ABOUT_A_SECRET.test(words);
}

function holdsCiphertext({ node }: Setting): boolean {
  return node.kind === 'scalar' && isEncrypted(node.text);
}

function isFromSensitiveFile({ layer, node }: Setting): boolean {
  return layer.sensitive || (node.kind === 'file' && SENSITIVE.test(node.path));
}

/** Replacing a list drops its items, and with them the memory of where they came from. */
function isInSensitiveList({ parent }: Variable): boolean {
  return (
    parent !== undefined &&
    ((parent.winner?.node.kind === 'list' && parent.settings.some(isFromSensitiveFile)) || isInSensitiveList(parent))
  );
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
  if (above || (!listed && namesSecret(variable.name)) || variable.settings.some(holdsCiphertext)) return true;
  const original = merged.anchors.size && variable.winner ? merged.anchors.get(variable.winner.node) : undefined;
  if (original && original !== variable && isMarkedSecret({ ...merged, anchors: new Map() }, original)) return true;
  return above === undefined && (variable.settings.some(isFromSensitiveFile) || isInSensitiveList(variable));
}
