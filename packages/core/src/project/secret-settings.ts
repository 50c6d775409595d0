import {
  listKey,
  PUBLIC_KEY_HINT,
  readPublicKey,
  type Declared,
  type ModelDir,
  type PublicKey,
  type RuleSet,
} from '@overmodel/model';
import { error, nearest, type Node, type Pair, type Place, type Problem } from '@overmodel/text';
import { mappingKey, MODE_KEY, readKeys } from './settings-keys';

/** Who may decrypt the values of the layers that have these rules. */
export interface Recipients<Key = PublicKey> {
  readonly rules: RuleSet;
  readonly keys: readonly Key[];
  readonly place: Place;
}

/** As one project file has them. A recipient may be the name of a key. */
export interface WrittenSecrets {
  readonly mode?: number;
  readonly keys?: readonly PublicKey[];
  /** The names of those that are no keys, and have been reported. */
  readonly wrongKeys?: readonly string[];
  readonly recipients?: readonly Recipients<string>[];
}

export interface SecretSettings {
  /** Of new targets that hold a secret. */
  readonly mode?: number;
  /** Those with a name, the last of each name. */
  readonly keys?: readonly PublicKey[];
  readonly recipients?: readonly Recipients[];
  /** The furthest comes first. */
  readonly bases?: readonly BaseSecrets[];
}

/** A project that this one extends, with what decides who can read its layers. */
export interface BaseSecrets {
  readonly modelDirs: readonly string[];
  readonly recipients: readonly Recipients[];
  readonly declared: Declared;
}

export const SECRET_KEYS = {
  mode: MODE_KEY,
  keys: mappingKey('names, each with a public key'),
  recipients: {
    expected: 'a list of entries with `keys`, and perhaps `rules`',
    read: (node: Node) => (node.kind === 'list' ? node.items : undefined),
  },
};

export const RECIPIENT_KEYS = {
  rules: mappingKey('rule names, each with a value'),
  keys: listKey('a list of public keys, or of names from secrets.keys', (text) => [text]),
};

/** Any other text is not quoted in a message, since it may be a private key. */
export const isKeyName = (text: string): boolean => /^[\p{L}\d_][\p{L}\p{M}\d_.@+ -]{0,49}$/u.test(text);

function readNamedKey(file: string, { key: name, line, node }: Pair, problems: Problem[]): PublicKey[] {
  const key = node.kind === 'scalar' ? readPublicKey(node.text, name) : undefined;
  if (key && isKeyName(name)) return [key];
  const message = isKeyName(name)
    ? `The key ${name} is not a public key`
    : 'The name of a key has up to 50 letters, digits and signs of `_.@+-`';
  problems.push(error('bad-setting', message, { file, line, hint: key ? undefined : PUBLIC_KEY_HINT }));
  return [];
}

function readEntry(file: string, node: Node, problems: Problem[]): Recipients<string> {
  const place = { file, line: node.line };
  const { rules = [], keys = [] } = readKeys(file, node.kind === 'map' ? node.pairs : [], RECIPIENT_KEYS, problems);
  const values = rules.map(({ key, node: value }) => ({
    name: key.normalize(),
    value: value.kind === 'scalar' ? value.text.normalize() : '',
  }));
  if (!keys.length || !values.every(({ value }) => value))
    problems.push(error('bad-setting', 'A recipient needs `keys`, and one value for each of its `rules`', place));
  return { rules: values, keys, place };
}

export function readSecretSettings(file: string, pairs: readonly Pair[], problems: Problem[]): WrittenSecrets {
  const { mode, keys: named = [], recipients } = readKeys(file, pairs, SECRET_KEYS, problems);
  const keys = named.map((pair) => readNamedKey(file, pair, problems));
  return {
    mode,
    keys: keys.flat(),
    wrongKeys: named.filter((_, index) => !keys[index]?.length).map(({ key }) => key),
    recipients: recipients?.map((node) => readEntry(file, node, problems)),
  };
}

/** By its name, or spelled out. One that is spelled out has its name too, if it has any. */
export function findKey(named: readonly PublicKey[], text: string): PublicKey | undefined {
  const spelled = readPublicKey(text);
  return (
    named.find(({ name }) => name === text) ??
    named.find(({ fingerprint }) => fingerprint === spelled?.fingerprint) ??
    spelled
  );
}

export function describeUnknownKey(named: readonly PublicKey[], text: string): { message: string; hint: string } {
  if (!isKeyName(text) || !named.length)
    return { message: 'A recipient is neither a public key nor a name from secrets.keys', hint: PUBLIC_KEY_HINT };
  const names = named.map(({ name }) => name);
  const near = nearest(text, names);
  return {
    message: `There is no key called ${text}`,
    hint: near ? `Did you mean ${near}?` : `secrets.keys has: ${names.join(', ')}.`,
  };
}

/** A file's settings over those of the project that it extends, whose model dirs keep that project's recipients. */
export function settleSecrets(
  own: WrittenSecrets,
  problems: Problem[],
  extended: { secrets?: SecretSettings; modelDirs?: readonly ModelDir[]; rules?: Declared } = {},
): SecretSettings {
  const { secrets: base = {}, modelDirs = [], rules: declared = [] } = extended;
  const keys = [...new Map([...(base.keys ?? []), ...(own.keys ?? [])].map((key) => [key.name, key])).values()];
  const settle = ({ rules, keys: texts, place }: Recipients<string>): Recipients => {
    const found = texts.flatMap((text) => {
      const key = findKey(keys, text);
      if (key) return key;
      const { message, hint } = describeUnknownKey(keys, text);
      if (!own.wrongKeys?.includes(text)) problems.push(error('bad-setting', message, { ...place, hint }));
      return [];
    });
    return { rules, place, keys: [...new Map(found.map((key) => [key.fingerprint, key])).values()] };
  };
  return {
    mode: own.mode ?? base.mode,
    keys,
    recipients: own.recipients?.map(settle) ?? base.recipients,
    bases: [
      ...(base.bases ?? []),
      ...(base.recipients
        ? [{ modelDirs: modelDirs.map(({ path }) => path), recipients: base.recipients, declared }]
        : []),
    ],
  };
}
