// What a file or a command gives, parsed into a group by its `format`.
import { dottedName, type Found, type Scalar } from '@overmodel/render';
import { notice, parseDocuments, placeOf, someOf, type Node, type Parser } from '@overmodel/text';
import { maybeSops } from '../files/sops-file';
import { placeOfMetadata, type Variable } from '../merge/variable';
import { asNull, scalarOf } from './members';
import { failedAt, type Resolution } from './resolution';

export function remarkIfUnparsed({ merged, valueNotices }: Resolution, { name }: Variable): void {
  const { format, select } = merged.metadata.get(name) ?? {};
  if (format === undefined && select === undefined) return;
  const message =
    format === undefined
      ? `${name} has \`select\` but no \`format\`, so it is read as one text`
      : `${name} has the format ${format}, which overmodel does not parse, so it is read as one text`;
  const place = placeOfMetadata(merged, name, format === undefined ? 'select' : 'format');
  valueNotices.push(
    notice('ignored-metadata', message, {
      ...place,
      variable: name,
      hint: 'Give it `format: json`, `yaml` or `env`, or rename the key if it is a note of your own.',
    }),
  );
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
      'List that file among the modelDirs instead.',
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
  if (!document || another)
    return failedAt(
      variable,
      'bad-source',
      `What ${name} is read from ${document ? 'holds several documents' : 'is empty'}`,
    );
  const select = resolution.merged.metadata.get(name)?.select;
  const node = select === undefined ? document : nodeAt(document, dottedName(select));
  if (node) return valueOfNode(resolution, name, node, secret);
  const hint =
    document.kind === 'map'
      ? `Its keys are: ${someOf(
          document.pairs.map(({ key }) => key),
          12,
        )}.`
      : undefined;
  return failedAt(variable, 'bad-source', `What ${name} is read from has no ${select}`, hint);
}

function childrenOf(node: Node): ReadonlyMap<string, Node> {
  if (node.kind === 'list') return new Map(node.items.map((item, index) => [String(index), item]));
  return new Map(node.kind === 'map' ? node.pairs.map((pair) => [pair.key, pair.node]) : []);
}

/** A key may itself hold dots. */
function nodeAt(node: Node, path: string): Node | undefined {
  for (const [key, child] of childrenOf(node)) {
    const found =
      key === path ? child : path.startsWith(`${key}.`) ? nodeAt(child, path.slice(key.length + 1)) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** A reply is plain data: no key has a meaning, and tags are text. */
function valueOfNode(resolution: Resolution, name: string, node: Node, above: boolean, label = ''): Found {
  const marked = resolution.merged.metadata.get(name)?.secret;
  const secret = marked ?? above;
  if (node.kind === 'scalar')
    return scalarOf(
      name,
      node,
      marked ?? (above || resolution.isSecretValue(name, node.text) || resolution.isSecretValue(label, node.text)),
    );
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
