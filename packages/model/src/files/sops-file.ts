// A file that SOPS encrypted, read without its key. `sources/sops.ts` opens it.
import {
  error,
  failure,
  flatDocument,
  NOWHERE,
  parseDocuments,
  parserOf,
  success,
  type MapNode,
  type Node,
  type Pair,
  type Parser,
  type Result,
  type ScalarNode,
} from '@overmodel/text';
import { hash } from 'node:crypto';

/** How the text starts that stands for an encrypted value. A hash of the ciphertext follows. */
export const SEALED = 'ENC[SOPS:';

const CIPHERTEXT = /^ENC\[AES256_GCM,data:.*,type:(\w+)\]$/;

export interface SopsLeaf {
  /** Its keys, each with a colon after it. An item has those of its list. */
  readonly path: string;
  readonly node: ScalarNode;
  /** What stands for it in the layer, if it is encrypted. */
  readonly token: string | undefined;
}

export interface SopsFile {
  /** In the order that the MAC takes them. */
  readonly leaves: readonly SopsLeaf[];
  /** SOPS's own keys, flat as its env and INI files have them: `age__list_0__map_enc`. */
  readonly metadata: ReadonlyMap<string, string>;
  readonly macOnlyEncrypted: boolean;
  /** Only YAML and JSON have types. */
  readonly form: 'typed' | 'env' | 'ini';
}

export interface SopsDocuments {
  readonly documents: readonly MapNode[];
  /** None if nothing in the file is SOPS's after all. */
  readonly sops: SopsFile | undefined;
}

interface Reading {
  readonly leaves: SopsLeaf[];
  readonly metadata: Map<string, string>;
}

export const maybeSops = (text: string): boolean => text.includes('ENC[AES256_GCM,');

function seal({ leaves }: Reading, node: ScalarNode, path: string): ScalarNode {
  const token = CIPHERTEXT.test(node.text) ? `${SEALED}${hash('sha256', path + node.text)}]` : undefined;
  leaves.push({ path, node, token });
  if (!token) return node;
  return { ...node, text: token };
}

function sealAll(reading: Reading, node: Node, path: string): Node {
  // A comment in a list is stored as an item.
  const isComment = (item: Node): boolean => item.kind === 'scalar' && CIPHERTEXT.exec(item.text)?.[1] === 'comment';
  if (node.kind === 'list')
    return {
      ...node,
      items: node.items.filter((item) => !isComment(item)).map((item) => sealAll(reading, item, path)),
    };
  if (node.kind === 'map') return { ...node, pairs: sealPairs(reading, node.pairs, path) };
  if (node.kind === 'scalar') return seal(reading, node, path);
  return node;
}

function sealPairs(reading: Reading, pairs: readonly Pair[], path: string): Pair[] {
  return pairs.map((pair) => ({ ...pair, node: sealAll(reading, pair.node, `${path}${pair.key}:`) }));
}

function addMetadata(reading: Reading, node: Node, key: string): void {
  if (node.kind === 'scalar') reading.metadata.set(key, node.text);
  if (node.kind === 'list') node.items.forEach((item, index) => addMetadata(reading, item, `${key}__list_${index}`));
  if (node.kind === 'map')
    for (const pair of node.pairs) addMetadata(reading, pair.node, key ? `${key}__map_${pair.key}` : pair.key);
}

function readTyped(reading: Reading, documents: readonly MapNode[]): MapNode[] {
  return documents.map((document) => {
    for (const { key, node } of document.pairs) if (key === 'sops') addMetadata(reading, node, '');
    return {
      ...document,
      pairs: sealPairs(
        reading,
        document.pairs.filter(({ key }) => key !== 'sops'),
        '',
      ),
    };
  });
}

/** SOPS keeps the quotes of an env file as part of the value, and no reader of that file would. */
export function unquoteEnv(text: string): string {
  const parser = /^(["'`])[^]*\1$/.test(text) && parserOf('.env');
  if (!parser) return text;
  const parsed = parseDocuments(parser, `K=${text}\n`);
  if (!parsed.ok) return text;
  const [document] = parsed.value;
  if (document?.kind !== 'map') return text;
  const node = document.pairs[0]?.node;
  return node?.kind === 'scalar' ? node.text : text;
}

const withLineBreaks = (written: string): string => written.replaceAll('\\n', '\n');
const scalarAt = (line: number, text: string): ScalarNode => ({
  ...NOWHERE,
  line,
  kind: 'scalar',
  text,
  quoted: false,
});

// SOPS writes one `key=value` to a line, and has its own idea of the next two formats.

function readEnv(reading: Reading, text: string): MapNode {
  const pairs: Pair[] = [];
  for (const [index, entry] of text.split(/\r?\n/).entries()) {
    const [, key, written = ''] = /^([^#=][^=]*)=(.*)$/.exec(entry) ?? [];
    if (key === undefined) continue;
    if (key.startsWith('sops_')) {
      reading.metadata.set(key.slice('sops_'.length), withLineBreaks(written));
      continue;
    }
    const line = index + 1;
    const node = seal(reading, scalarAt(line, withLineBreaks(written)), `${key}:`);
    const name = key.replace(/^export\s+/, '').trim();
    pairs.push({ ...NOWHERE, line, key: name, node: { ...node, text: unquoteEnv(node.text) } });
  }
  return flatDocument(text, pairs);
}

function readIni(reading: Reading, text: string): MapNode {
  const pairs: Pair[] = [];
  let section = '';
  for (const [index, entry] of text.split(/\r?\n/).entries()) {
    section = /^\[(.*)\]\s*$/.exec(entry)?.[1] ?? section;
    const [, key, written = ''] = /^([^;#[=][^=]*?)\s*=\s*(.*?)\s*$/.exec(entry) ?? [];
    if (key === undefined) continue;
    if (section === 'sops') {
      reading.metadata.set(key, withLineBreaks(written));
      continue;
    }
    const line = index + 1;
    const value = written.replace(/^("""|`|")(.*)\1$/, '$2');
    const node = seal(reading, scalarAt(line, value), `${section || 'DEFAULT'}:${key}:`);
    pairs.push({ ...NOWHERE, line, key: section ? `${section}.${key}` : key, node });
  }
  return flatDocument(text, pairs);
}

function formOf({ extensions }: Parser): SopsFile['form'] {
  if (extensions.includes('ini')) return 'ini';
  if (extensions.includes('env')) return 'env';
  return 'typed';
}

function readForm(
  reading: Reading,
  form: SopsFile['form'],
  text: string,
  parse: () => Result<readonly MapNode[]>,
): Result<MapNode[]> {
  if (form === 'ini') return success([readIni(reading, text)]);
  if (form === 'env') return success([readEnv(reading, text)]);
  const parsed = parse();
  if (!parsed.ok) return parsed;
  return success(readTyped(reading, parsed.value));
}

/** The documents with a token for each encrypted value. `parse` is not used for env and INI files. */
export function readSops(
  file: string,
  text: string,
  parser: Parser,
  parse: () => Result<readonly MapNode[]>,
): Result<SopsDocuments> {
  const reading: Reading = { leaves: [], metadata: new Map() };
  const form = formOf(parser);
  const documents = readForm(reading, form, text, parse);
  if (!documents.ok) return documents;
  const { leaves, metadata } = reading;
  const refuse = (message: string, line: number | undefined, hint: string): Result<never> =>
    failure(error('sops', message, { file, line, hint }));
  const sealed = leaves.filter(({ token }) => token);
  if (!sealed.length && !metadata.has('mac')) {
    const plain = parse();
    if (!plain.ok) return plain;
    return success({ documents: plain.value, sops: undefined });
  }
  if (!metadata.has('mac') || !metadata.has('lastmodified'))
    return refuse(
      'This file has values that SOPS encrypted, but not the `sops` section that opens them',
      sealed[0]?.node.line,
      'Restore the whole file, as sops wrote it.',
    );
  const hidden = sealed.find(({ path }) => /(?:^|[:.])_metadata[:.]/.test(path));
  if (hidden)
    return refuse(
      'Metadata cannot be read while SOPS encrypts it',
      hidden.node.line,
      "Move it to a plain file, or encrypt with --unencrypted-regex '^_metadata$'.",
    );
  return success({
    documents: documents.value,
    sops: { leaves, metadata, form, macOnlyEncrypted: /^true$/i.test(metadata.get('mac_only_encrypted') ?? '') },
  });
}
