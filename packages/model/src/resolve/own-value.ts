import { mayHoldTags, type Failed, type Found, type Scalar, type Typing } from '@overmodel/render';
import { error, getOrAdd, jsonParser, notice, parseStrictJson, type Notice, type ScalarNode } from '@overmodel/text';
import { isAnsibleVault } from '../documents/read-documents';
import type { Effort } from '../keys/keyring';
import { isEncrypted } from '../merge/secrecy';
import { replyParser, type Variable } from '../merge/variable';
import type { Metadata } from '../metadata/metadata';
import type { Unavailable } from '../outside/outside';
import { placeOfSetting, type Setting, type SourceNode } from '../settings/setting';
import { SEALED, type SopsLayer } from '../sops/sops-layer';
import type { Contents, Sealed } from '../sources/fetched';
import { scalarOf } from './members';
import { isLiteral, resolveReferences } from './references';
import { parseReply, remarkIfUnparsed } from './reply';
import { environmentOverride, failedAt, type Resolution } from './resolution';
import { fillTags } from './source-tags';
import { standInFor } from './stand-ins';

/** A variable's own value, before its type is checked: fetched, decrypted, and with its references resolved. */
export function ownValue(
  resolution: Resolution,
  variable: Variable,
  metadata: Metadata | undefined,
  secret: boolean,
): Found | undefined {
  const { name, winner } = variable;
  const fromEnv =
    resolution.standIns === 'sources' ? undefined : environmentOverride(variable, metadata, resolution.sources);
  // A stranger's model may name any variable of the editor's.
  if (fromEnv) return fromEnvironment(resolution, variable, fromEnv.text, secret || resolution.standIns === 'passive');
  if (!winner) return undefined;
  const { node } = winner;
  if (node.kind === 'file' || node.kind === 'command') return fromSource(resolution, variable, winner, node, secret);
  if (node.kind !== 'scalar') return undefined;
  if (winner.layer.entry?.verbatim && isAnsibleVault(node.text)) return inVault(resolution, variable, node);
  const sops = resolution.sops.size ? resolution.sops.get(winner.layer) : undefined;
  const unsealed = sops && fromSops(resolution, variable, sops, node, secret);
  if (unsealed) return unsealed;
  const tagged = mayHoldTags(node.text) && !isLiteral(resolution.merged, variable, winner);
  const referred = tagged && resolveReferences(resolution, variable, winner, node.text, secret);
  if (referred) return referred;
  if (isEncrypted(node.text)) return decrypted(resolution, variable, node, secret);
  return scalarOf(name, node, secret);
}

/** An inline `!vault` value stops only what uses it. */
function inVault({ standIns, merged }: Resolution, variable: Variable, { text }: ScalarNode): Found {
  const { name } = variable;
  if (standIns) return standInFor(name, merged.metadata.get(name), text);
  const hint = 'Move it into a vault file, and read that `through` ansible-vault.';
  return failedAt(variable, 'no-key', `${name} is encrypted with Ansible Vault`, hint);
}

/** A list may come as JSON, which is how `run` passes one on. */
function fromEnvironment(resolution: Resolution, variable: Variable, text: string, secret: boolean): Found {
  const found = fromContents(resolution, variable, { text }, secret);
  const isList =
    variable.winner?.node.kind === 'list' || resolution.merged.metadata.get(variable.name)?.type === 'list';
  const isJson = isList && found.kind === 'scalar' && Array.isArray(parseStrictJson(found.text));
  return isJson ? parseReply(resolution, variable, jsonParser, found) : found;
}

function fromSource(
  resolution: Resolution,
  variable: Variable,
  setting: Setting,
  node: SourceNode,
  marked: boolean,
): Found {
  const { sources, merged } = resolution;
  const { name } = variable;
  const parser = replyParser(merged, variable);
  const standIn = (source: string, secret: boolean): Found => {
    const made = standInFor(name, merged.metadata.get(name), source, secret);
    return parser ? { kind: 'group', name, members: [], anyMember: made } : made;
  };
  if (resolution.standIns === 'sources') return standIn('', marked);
  const words = node.kind === 'file' ? ([node.path] as const) : node.argv;
  const filled = fillTags(resolution, variable, setting, words);
  if (!filled.ok) return filled.error;
  const { texts, usesSecret, usesStandIn } = filled.value;
  const secret = marked || usesSecret;
  if (usesStandIn) return standIn(JSON.stringify(texts), secret);

  const shown = usesSecret ? words[0] : undefined;
  const fetched =
    node.kind === 'file'
      ? sources.file(texts[0], setting.layer.file, shown)
      : sources.command(texts, setting.layer.file, shown);
  if (!fetched.ok) {
    if (mayStandIn(resolution, fetched.error, secret)) return standIn(JSON.stringify(texts), secret);
    return unavailable(variable, fetched.error, secret);
  }
  if (secret && node.kind === 'command') remarkIfEmpty(resolution, name, setting, fetched.value);
  if (fetched.value.isBinaryAge) resolution.valueNotices.push(binaryAgeNotice(setting));
  const whole = fromContents(resolution, variable, fetched.value, secret);
  if (!parser) remarkIfUnparsed(resolution, variable);
  if (!parser || whole.kind !== 'scalar') return whole;
  if (whole.standIn) return standIn(whole.text, whole.secret);
  return getOrAdd(resolution.fetchedGroups, variable, () => parseReply(resolution, variable, parser, whole));
}

const binaryAgeNotice = (setting: Setting): Notice =>
  notice('binary-age', `The file of ${setting.name} is an age message without armor, and is not decrypted`, {
    ...placeOfSetting(setting),
    variable: setting.name,
    hint: 'To have it decrypted, make it with `overmodel encrypt` or `age --armor`.',
  });

function remarkIfEmpty({ valueNotices }: Resolution, name: string, setting: Setting, { text }: Contents): void {
  if (text?.trim() !== '') return;
  const hint =
    'A password store that is locked, or a wrong path in it, can do that. If it may be empty, give it `value: ""` in place of the command.';
  valueNotices.push(
    notice('empty-secret', `The command that gives the secret ${name} printed nothing`, {
      ...placeOfSetting(setting),
      variable: name,
      hint,
    }),
  );
}

function fromContents(resolution: Resolution, variable: Variable, contents: Contents, secret: boolean): Found {
  const { text } = contents;
  if (text && (isEncrypted(text) || contents.sops))
    return decrypted(resolution, variable, { ...contents, text }, secret);
  return valueOfContents(variable, contents, 'plain', secret);
}

function valueOfContents(
  variable: Variable,
  { text, bytes, endedLine }: Contents,
  typing: Typing,
  secret: boolean,
): Found {
  const { name } = variable;
  const value: Scalar = { kind: 'scalar', name, text: text ?? '(binary)', typing, secret, bytes, endedLine };
  if (text !== undefined) return value;
  return {
    ...failedAt(
      variable,
      'bad-source',
      `${name} is not text`,
      `Write it as {{base64 ${name}}}, or make a template that is only its tag.`,
    ),
    binary: value,
  };
}

function decrypted(resolution: Resolution, variable: Variable, sealed: Sealed, marked: boolean): Found {
  const { name } = variable;
  const { text: ciphertext } = sealed;
  const metadata = resolution.merged.metadata.get(name);
  const secret = marked || metadata?.secret !== false;
  if (resolution.standIns === 'sources') return standInFor(name, metadata, ciphertext, secret);
  const fetched = resolution.sources.decrypt(sealed, effortFor(resolution, secret));
  if (fetched.ok) return valueOfContents(variable, fetched.value, 'quoted', secret);
  if (mayStandIn(resolution, fetched.error, secret)) return standInFor(name, metadata, ciphertext);
  return unavailable(variable, fetched.error, secret);
}

/** An encrypted value, or why the file cannot be trusted. Nothing for a plain value that can be used. */
function fromSops(
  resolution: Resolution,
  variable: Variable,
  file: SopsLayer,
  node: ScalarNode,
  secret: boolean,
): Found | undefined {
  const { name } = variable;
  const isSealed = node.text.startsWith(SEALED);
  const standIn = (): Found | undefined =>
    isSealed ? standInFor(name, resolution.merged.metadata.get(name), node.text, secret) : undefined;
  if (resolution.standIns === 'sources' || (!isSealed && file.macOnlyEncrypted)) return standIn();
  const opened = file.open(effortFor(resolution, true));
  if (!opened.ok) {
    if (mayStandIn(resolution, opened.error, true)) return standIn();
    const { code, message, hint } = opened.error;
    const problem = error(code, `This SOPS file ${message}`, { file: variable.winner?.layer.file, hint });
    return { kind: 'failed', problems: [problem] };
  }
  const plain = opened.value.get(node.text);
  return plain && scalarOf(name, plain, secret);
}

/** Nobody is asked for the passphrase of a value that may have a stand-in. */
const effortFor = ({ standIns }: Resolution, secret: boolean): Effort => (standIns && secret ? 'quiet' : 'full');

function mayStandIn({ standIns }: Resolution, { code, isWithheld }: Unavailable, secret: boolean): boolean {
  if (standIns === 'passive') return isWithheld ?? (code === 'no-key' || code === 'command-not-allowed');
  return standIns !== undefined && secret && code !== 'limit' && code !== 'bad-ciphertext';
}

function unavailable({ name, winner }: Variable, cause: Unavailable, secret: boolean): Failed {
  let { hint, detail } = cause;
  if (secret) {
    if (detail) hint ??= 'Its output is not shown, since it may hold the secret. Run it yourself to see why.';
    detail = undefined;
  }
  const extras = { ...(winner && placeOfSetting(winner)), hint, variable: name, detail };
  return { kind: 'failed', problems: [error(cause.code, `${name} ${cause.message}`, extras)] };
}
