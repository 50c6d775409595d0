import { listKey, type RuleSet } from '@overmodel/model';
import { error, type Node, type Pair, type Problem } from '@overmodel/text';
import { mappingKey, MODE_KEY, readKeys } from './settings-keys';

/** Who may decrypt the values of the layers that have these rules. */
export interface Recipients {
  readonly rules: RuleSet;
  readonly keys: readonly string[];
}

export interface SecretSettings {
  /** Of new targets that hold a secret. */
  readonly mode?: number;
  readonly recipients?: readonly Recipients[];
}

export const SECRET_KEYS = {
  mode: MODE_KEY,
  recipients: {
    expected: 'a list of entries with `keys`, and perhaps `rules`',
    read: (node: Node) => (node.kind === 'list' ? node.items : undefined),
  },
};

const RECIPIENT_KEYS = {
  rules: mappingKey('rule names, each with a value'),
  keys: listKey('a list of age public keys', (text) => [text]),
};

export function readSecretSettings(file: string, pairs: readonly Pair[], problems: Problem[]): SecretSettings {
  const { recipients, ...rest } = readKeys(file, pairs, SECRET_KEYS, problems);
  function readEntry(node: Node): Recipients {
    const { rules = [], keys = [] } = readKeys(file, node.kind === 'map' ? node.pairs : [], RECIPIENT_KEYS, problems);
    const values = rules.map(({ key, node: value }) => ({
      name: key,
      value: value.kind === 'scalar' ? value.text : '',
    }));
    // A wrong key is not quoted, since it may be the private one.
    if (!keys.length || !keys.every((key) => /^age1[a-z\d]+$/.test(key)) || !values.every(({ value }) => value))
      problems.push(
        error('bad-setting', 'A recipient needs `keys` that start with age1, and one value for each of its `rules`', {
          file,
          line: node.line,
        }),
      );
    return { rules: values, keys };
  }
  return { ...rest, ...(recipients && { recipients: recipients.map(readEntry) }) };
}
