import { mayHoldTags, scalar, type Found } from '@overmodel/render';
import { error, success } from '@overmodel/text';
import { inherited, isEncrypted } from '../merge/secrecy';
import type { Variable } from '../merge/variable';
import type { Metadata } from '../metadata/metadata';
import { placeOfSetting } from '../settings/setting';
import type { Fetched, Unavailable } from '../sources/fetched';
import { resolveReferences } from './references';
import { environmentOverride, type Resolution } from './resolution';
import { standInFor } from './stand-ins';

/** A variable's own value, before its type is checked: fetched, decrypted, and with its references resolved. */
export function ownValue(
  resolution: Resolution,
  variable: Variable,
  metadata: Metadata | undefined,
  secret: boolean,
): Found | undefined {
  const { sources, standIns, merged } = resolution;
  const { name, winner } = variable;
  const fromEnv = standIns === 'sources' ? undefined : environmentOverride(variable, metadata, sources);
  if (fromEnv) return fromFetched(resolution, variable, success(fromEnv.text), secret);
  if (!winner) return undefined;
  const { node, layer } = winner;
  if (node.kind === 'file' || node.kind === 'command') {
    if (standIns === 'sources') return standInFor(name, metadata, name, secret);
    const fetched = node.kind === 'file' ? sources.file(node.path, layer.file) : sources.command(node.argv, layer.file);
    return fromFetched(resolution, variable, fetched, secret);
  }
  if (node.kind !== 'scalar') return undefined;
  const { text, quoted, quotedByChoice, numeric } = node;
  if (mayHoldTags(text) && !layer.literal && !inherited(merged, variable, 'literal'))
    return resolveReferences(resolution, name, winner, text, secret);
  if (isEncrypted(text)) return decrypted(resolution, variable, text, secret);
  return {
    kind: 'scalar',
    name,
    text,
    typing: quoted ? 'quoted' : numeric ? 'number' : 'plain',
    secret,
    quotedByChoice,
  };
}

function fromFetched(resolution: Resolution, variable: Variable, fetched: Fetched, secret: boolean): Found {
  if (!fetched.ok)
    return unavailable(resolution, variable, fetched.error, secret, JSON.stringify(variable.winner?.node));
  const text = fetched.value;
  return isEncrypted(text)
    ? decrypted(resolution, variable, text, secret)
    : scalar(variable.name, text, 'plain', secret);
}

function decrypted(resolution: Resolution, variable: Variable, ciphertext: string, marked: boolean): Found {
  const { name } = variable;
  const metadata = resolution.merged.metadata.get(name);
  const secret = marked || metadata?.secret !== false;
  if (resolution.standIns === 'sources') return standInFor(name, metadata, ciphertext, secret);
  const fetched = resolution.sources.decrypt(ciphertext);
  return fetched.ok
    ? scalar(name, fetched.value, 'quoted', secret)
    : unavailable(resolution, variable, fetched.error, secret, ciphertext);
}

/** An error, or where that is allowed a stand-in, which is made from `source`. */
function unavailable(
  { standIns, merged }: Resolution,
  { name, winner }: Variable,
  cause: Unavailable,
  secret: boolean,
  source: string,
): Found {
  const outOfReach = cause.code !== 'limit' && cause.code !== 'bad-ciphertext';
  if (standIns && secret && outOfReach) return standInFor(name, merged.metadata.get(name), source);
  const withheld =
    secret && cause.detail
      ? 'Its output is not shown, since it may hold the secret. Run it yourself to see why.'
      : undefined;
  const extras = {
    ...(winner && placeOfSetting(winner)),
    hint: cause.hint ?? withheld,
    variable: name,
    detail: secret ? undefined : cause.detail,
  };
  return { kind: 'failed', problems: [error(cause.code, `${name} ${cause.message}`, extras)] };
}
