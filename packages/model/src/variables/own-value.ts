import {
  compile,
  error,
  getOrAdd,
  isError,
  LIMITS,
  mayHoldTags,
  mebibytes,
  render,
  scalar,
  type Failed,
  type Found,
  type Lookup,
  type Problem,
  type Scalar,
  type Template,
} from '@overmodel/render';
import { createHash } from 'node:crypto';
import type { Sources, Unavailable } from '../sources';
import { asSecret } from './members';
import type { Merged, Variable } from './merge';
import type { Metadata } from './metadata';
import { inherited, isEncrypted } from './secrecy';
import { placeOfSetting, type Setting } from './settings';
import { VALUE_TYPES, type ValueType } from './value-types';

/**
 * Which values that are out of reach get a stand-in:
 * - `unreadable`: secrets whose key, file or command is not at hand;
 * - `secrets`: those, and secrets that have no value or are not declared;
 * - `sources`: everything from a key, file, command or the environment, without trying it.
 */
export type StandIns = 'unreadable' | 'secrets' | 'sources';

export interface Context {
  readonly merged: Merged;
  readonly sources: Sources;
  readonly standIns: StandIns | undefined;
  readonly lookup: Lookup;
  readonly warnings: Problem[];
  /** Some layer could not be read, and it may be the one that marks a value as secret. */
  readonly incomplete: boolean;
}

/** Different sources get different stand-ins, so that a comparison still sees a secret change. */
export function standInFor(name: string, metadata: Metadata | undefined, source: string, secret = true): Scalar {
  const type: ValueType | undefined = metadata?.type && VALUE_TYPES[metadata.type];
  const least = type?.measure ? (metadata?.min ?? metadata?.max) : undefined;
  const text =
    metadata?.enum?.[0] ??
    least ??
    type?.standIn ??
    `fake-${createHash('sha256').update(source).digest('hex').slice(0, 12)}`;
  return { ...scalar(name, text, type?.typing ?? 'quoted', secret), standIn: true };
}

/** The environment variable that gives the value, if one does. */
export function environmentOverride(
  { winner }: Variable,
  metadata: Metadata | undefined,
  sources: Sources,
): string | undefined {
  return metadata?.env && sources.env[metadata.env] && !winner?.layer.final ? metadata.env : undefined;
}

/** A variable's own value, before its type is checked: fetched, decrypted, and with its references resolved. */
export function ownValue(
  context: Context,
  variable: Variable,
  metadata: Metadata | undefined,
  secret: boolean,
): Found | undefined {
  const { sources, standIns } = context;
  const { name, winner } = variable;
  const node = winner?.node;
  const fromEnv = standIns === 'sources' ? undefined : environmentOverride(variable, metadata, sources);
  let text: string | Unavailable;
  if (fromEnv) {
    text = sources.env[fromEnv]!;
  } else if (node?.kind === 'scalar') {
    text = node.text;
    if (mayHoldTags(text) && !winner!.layer.literal && !inherited(context.merged, variable, 'literal')) {
      return resolveReferences(context, variable, winner!, text, secret);
    }
  } else if (node?.kind === 'source') {
    if (standIns === 'sources') return standInFor(name, metadata, name, secret);
    text = node.file ? sources.file(node.file, winner!.layer.file) : sources.command(node.command!, winner!.layer.file);
  } else {
    return undefined;
  }

  const ciphertext = typeof text === 'string' && isEncrypted(text) ? text : undefined;
  const hidden = secret || (ciphertext !== undefined && metadata?.secret !== false);
  if (ciphertext && standIns === 'sources') return standInFor(name, metadata, ciphertext, hidden);
  if (ciphertext) text = sources.decrypt(ciphertext);
  if (typeof text === 'string') {
    const quoted = ciphertext !== undefined || (!fromEnv && node?.kind === 'scalar' && node.quoted);
    return scalar(
      name,
      text,
      quoted ? 'quoted' : !fromEnv && node?.kind === 'scalar' && node.numeric ? 'number' : 'plain',
      hidden,
    );
  }
  const unreachable = text.code !== 'limit' && text.code !== 'bad-ciphertext';
  if (standIns && hidden && unreachable) return standInFor(name, metadata, ciphertext ?? JSON.stringify(node));
  const place = winner && placeOfSetting(winner);
  const withheld =
    hidden && text.detail
      ? 'Its output is not shown, since it may hold the secret. Run it yourself to see why.'
      : undefined;
  const extras = { ...place, hint: text.hint ?? withheld, variable: name, detail: hidden ? undefined : text.detail };
  return { kind: 'failed', problems: [error(text.code, `${name} ${text.message}`, extras)] };
}

const templates = new WeakMap<Setting, Template>();

/** The one name that makes up the whole of a value. Such a value is the other variable's, be it a list or a group. */
function aliasOf(template: Template): string | undefined {
  const [tag] = template.tags;
  return tag?.kind === 'name' && tag.end - tag.start === template.text.length ? tag.body : undefined;
}

function resolveReferences(
  context: Context,
  { name }: Variable,
  setting: Setting,
  text: string,
  secret: boolean,
): Found {
  // No file name: a problem that comes back without one is this value's own, and gets its place below.
  const template = getOrAdd(templates, setting, () => compile('', text));
  const alias = aliasOf(template);
  const whole = alias === undefined ? undefined : context.lookup(alias);
  if (whole?.kind === 'list' || whole?.kind === 'group') return secret ? asSecret(whole, name) : whole;
  if (whole?.kind === 'scalar') return { ...whole, name, members: undefined, secret: secret || whole.secret };

  const rendered = render(template, context.lookup);
  const problems = rendered.problems.map((problem) =>
    problem.file ? problem : relocate(problem, name, setting, secret),
  );
  if (rendered.text.length > LIMITS.valueLength) {
    problems.push(
      error(
        'limit',
        `${name} is past the limit of ${mebibytes(LIMITS.valueLength)} for a value`,
        placeOfSetting(setting),
      ),
    );
  }
  if (problems.some(isError)) return { kind: 'failed', problems } satisfies Failed;
  context.warnings.push(...problems);
  return scalar(name, rendered.text, 'quoted', secret || rendered.secret);
}

function relocate(problem: Problem, name: string, setting: Setting, secret: boolean): Problem {
  const { code, severity, variable } = problem;
  const place = placeOfSetting(setting);
  if (code !== 'undefined-variable' && code !== 'template-syntax' && code !== 'undefined-partial') {
    return {
      code,
      severity,
      variable,
      hint: problem.hint,
      message: `${problem.message}, in the value of ${name}`,
      ...place,
    };
  }
  const literal = `If this is text and not a tag, give ${name} the metadata \`literal: true\`.`;
  // What looks like a tag may be a piece of the secret.
  if (secret)
    return {
      code,
      severity,
      message: `The value of ${name} holds a tag that cannot be resolved`,
      hint: literal,
      variable: name,
      ...place,
    };
  const hint = problem.hint?.replace(/If these braces.*/, literal) ?? literal;
  return { code, severity, variable, hint, message: `${problem.message}, in the value of ${name}`, ...place };
}
