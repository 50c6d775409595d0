// What a file or a command gives, parsed into a group by its `format`.
import { dottedName, type Found, type Scalar } from '@overmodel/render';
import { notice, parseDocuments, placeOf, someOf, type Node, type Parser } from '@overmodel/text';
import { placeOfMetadata, type Variable } from '../merge/variable';
import { maybeSops } from '../sops/sops-file';
import { asNull, scalarOf } from './members';
import { failedAt, type Resolution } from './resolution';

export function remarkIfUnparsed({ merged, valueNotices }: Resolution, { name }: Variable): void {
  const { format, select } = merged.metadata.get(name) ?? {};
  const remark = (key: 'select' | 'format', cause: string): void => {
    valueNotices.push(
      notice('ignored-metadata', `${name} ${cause}, so it is read as one text`, {
        ...placeOfMetadata(merged, name, key),
        variable: name,
        hint: 'Give it `format: json`, `yaml` or `env`, or rename the key if it is a note of your own.',
      }),
    );
  };
  if (format !== undefined) remark('format', `has the format ${format}, which overmodel does not parse`);
  else if (select !== undefined) remark('select', 'has `select` but no `format`');
}

export function parseReply(
  resolution: Resolution,
  variable: Variable,
  parser: Parser,
  { text, secret }: Scalar,
): Found {
  const { name } = variable;
  if (maybeSops(text))
    return failedAt(
      variable,
      'sops',
      `What ${name} is read from is encrypted with SOPS`,
      'Name that file with `file`, or list it among the modelDirs.',
    );
  const parsed = parseDocuments(parser, `${text}\n`);
  if (!parsed.ok) {
    const { line } = placeOf({ file: '', text }, parsed.error.offset);
    return failedAt(
      variable,
      'bad-source',
      `What ${name} is read from is not valid ${parser.label}, at its line ${line}: ${parsed.error.cause}`,
    );
  }
  const [document, another] = parsed.value;
  if (!document) return failedAt(variable, 'bad-source', `What ${name} is read from is empty`);
  if (another) return failedAt(variable, 'bad-source', `What ${name} is read from holds several documents`);
  const select = resolution.merged.metadata.get(name)?.select;
  const node = select === undefined ? document : nodeAt(document, dottedName(select));
  if (node) return valueOfNode(resolution, name, node, secret);
  return failedAt(variable, 'bad-source', `What ${name} is read from has no ${select}`, keysHint(document));
}

function keysHint(document: Node): string | undefined {
  if (document.kind !== 'map') return undefined;
  const keys = document.pairs.map(({ key }) => key);
  return `Its keys are: ${someOf(keys, 12)}.`;
}

function childrenOf(node: Node): ReadonlyMap<string, Node> {
  if (node.kind === 'list') return new Map(node.items.map((item, index) => [String(index), item]));
  if (node.kind === 'map') return new Map(node.pairs.map((pair) => [pair.key, pair.node]));
  return new Map();
}

/** A key may itself hold dots. */
function nodeAt(node: Node, path: string): Node | undefined {
  for (const [key, child] of childrenOf(node)) {
    if (key === path) return child;
    const found = path.startsWith(`${key}.`) && nodeAt(child, path.slice(key.length + 1));
    if (found) return found;
  }
  return undefined;
}

/** What takes the place of a secret variable is secret too. `label` is the `name` beside a `value`. */
function isSecretMember(
  { merged, isSecret, isSecretValue }: Resolution,
  name: string,
  label: string,
  text: string,
): boolean {
  const replaced = merged.variables.get(name);
  return (
    (replaced?.winner !== undefined && isSecret(replaced)) || isSecretValue(name, text) || isSecretValue(label, text)
  );
}

/** A reply is plain data: no key has a meaning, and tags are text. */
function valueOfNode(resolution: Resolution, name: string, node: Node, above: boolean, label = ''): Found {
  const marked = resolution.merged.metadata.get(name)?.secret;
  const secret = marked ?? above;
  if (node.kind === 'scalar')
    return scalarOf(name, node, marked ?? (above || isSecretMember(resolution, name, label, node.text)));
  if (node.kind !== 'map' && node.kind !== 'list') return asNull(resolution.absent('unset', name));
  const children = childrenOf(node);
  const named = children.get('name');
  const members = [...children].map(([key, child]) => ({
    key,
    read: () =>
      valueOfNode(
        resolution,
        `${name}.${key}`,
        child,
        secret,
        key === 'value' && named?.kind === 'scalar' ? named.text : '',
      ),
  }));
  return node.kind === 'list' ? { kind: 'list', name, items: members } : { kind: 'group', name, members };
}
