// A SOPS file as a layer. Each encrypted value is a token in it, so no plaintext is in a node, and no key is needed until a value is.
import {
  decode,
  envParser,
  error,
  failure,
  lenientEnvParser,
  parseDocuments,
  success,
  type MapNode,
  type Node,
  type Parser,
  type Problem,
  type Result,
  type ScalarNode,
} from '@overmodel/text';
import { hash } from 'node:crypto';
import { keepingBest, type Effort, type Keyring } from '../keys/keyring';
import type { Reader } from '../keys/public-key';
import type { Unavailable } from '../outside/outside';
import { nameBelow } from '../names/key-path';
import { openSopsFile, type Plaintexts } from './open';
import { asEnvLine, printed, typedValue } from './print';
import { isSealed, macsOnlyEncrypted, readersOfSopsFile, type SopsFile } from './sops-file';

/** How the text starts that stands for an encrypted value. A hash of the ciphertext follows. */
export const SEALED = 'ENC[SOPS:';

/** The values by their tokens. A failure's message completes "This SOPS file …". */
type Values = Result<ReadonlyMap<string, ScalarNode>, Unavailable>;

export interface SopsLayer {
  readonly readers: readonly Reader[] | undefined;
  /** Its plain values can be used without the key. */
  readonly macOnlyEncrypted: boolean;
  open(effort: Effort): Values;
}

interface SopsDocuments {
  readonly documents: readonly MapNode[];
  readonly sops: SopsLayer;
  /** Without its key, not even the names or the rules of this file are known. */
  readonly locked?: Problem;
}

/** What the layer's own format makes of a text. */
interface LayerFormat {
  readonly file: string;
  readonly parser: Parser;
  parse(text: string): Result<readonly MapNode[]>;
}

/** Metadata and Spring's conditions are read before any value is. What `each` sets is a value. */
const decidesShape = (name: string): boolean =>
  /(?:^|\.)_metadata\.(?!each\.)|^spring\.(?:config\.activate\.|profiles$)/.test(name);

const tokenFor = (...parts: string[]): string => `${SEALED}${hash('sha256', parts.join(''))}]`;

type Replace = (node: ScalarNode, name: string) => ScalarNode;

function inNode(node: Node, name: string, replace: Replace): Node {
  if (node.kind === 'list') return { ...node, items: node.items.map((item) => inNode(item, name, replace)) };
  if (node.kind === 'map') return inMap(node, name, replace);
  return node.kind === 'scalar' ? replace(node, name) : node;
}

function inMap(map: MapNode, name: string, replace: Replace): MapNode {
  const pairs = map.pairs.map((pair) => ({ ...pair, node: inNode(pair.node, nameBelow(name, pair.key), replace) }));
  return { ...map, pairs };
}

const withScalars = (documents: readonly MapNode[], replace: Replace): MapNode[] =>
  documents.map((document) => inMap(document, '', replace));

function envValuesIn(text: string): Node[] {
  const parsed = parseDocuments(lenientEnvParser, text);
  const [document] = parsed.ok ? parsed.value : [];
  return document?.kind === 'map' ? document.pairs.map(({ node }) => node) : [];
}

/** SOPS keeps the quotes and the comment of an env line as part of the value, and no reader of that file would. */
function asEnvValue(node: ScalarNode, text: string): ScalarNode {
  const [read] = envValuesIn(`K=${asEnvLine(text)}\n`);
  return read?.kind === 'scalar' ? { ...node, text: read.text, quoted: read.quoted } : node;
}

/** The values of the encrypted leaves, by where those start. */
function valuesOf(file: SopsFile, plaintexts: Plaintexts): Result<ReadonlyMap<number, ScalarNode>, Unavailable> {
  const text = file.form === 'env' ? (decode(printed(file, plaintexts))?.text ?? '') : '';
  const split = envValuesIn(text).find(({ start, end }) => text.slice(start, end).includes('\n'));
  if (split)
    return failure({
      code: 'sops',
      message: `has a value of several lines at line ${split.line}, and SOPS took each line for a variable`,
      hint: 'With `sops edit`, put it on one line, with \\n for each line end.',
    });
  const values = new Map<number, ScalarNode>();
  for (const [{ node }, plain] of plaintexts) {
    if (file.form === 'env') values.set(node.start, asEnvValue(node, plain.bytes.toString()));
    else if (file.form === 'ini') values.set(node.start, { ...node, text: plain.bytes.toString() });
    else values.set(node.start, { ...node, quotedByChoice: false, ...typedValue(plain, file) });
  }
  return success(values);
}

function lockedLayer(file: SopsFile, cause: Unavailable, problem: Problem): SopsDocuments {
  const sops = { readers: readersOfSopsFile(file), macOnlyEncrypted: false, open: () => failure(cause) };
  return { documents: [], sops, locked: problem };
}

/** Its names are encrypted too, so it is opened at once. */
function readWhole(file: SopsFile, format: LayerFormat, keyring: Keyring): Result<SopsDocuments> {
  const opened = openSopsFile(file, keyring, 'full');
  if (!opened.ok) {
    const { code, message, hint } = opened.error;
    const problem = error(code, `This SOPS file, which hides its names too, ${message}`, { file: format.file, hint });
    return success(lockedLayer(file, opened.error, problem));
  }
  const text = decode(printed(file, opened.value))?.text;
  if (text === undefined) return failure(error('sops', 'What this SOPS file holds is not text', { file: format.file }));
  const parsed = format.parse(text);
  if (!parsed.ok) return parsed;
  const values = new Map<string, ScalarNode>();
  const documents = withScalars(parsed.value, (node, name) => {
    if (decidesShape(name)) return node;
    const token = tokenFor(file.metadata.get('mac') ?? '', String(node.start));
    values.set(token, node);
    return { ...node, text: token };
  });
  const sops = { readers: readersOfSopsFile(file), macOnlyEncrypted: false, open: () => success(values) };
  return success({ documents, sops });
}

function readByValue(file: SopsFile, format: LayerFormat, keyring: Keyring): SopsDocuments {
  const sealed = file.leaves.filter((leaf) => isSealed(leaf) && !leaf.isComment);
  const tokens = new Map(sealed.map(({ path, node }) => [node.start, tokenFor(path, node.text)]));
  const open = keepingBest((effort): Values => {
    const opened = openSopsFile(file, keyring, effort);
    const values = opened.ok ? valuesOf(file, opened.value) : opened;
    if (!values.ok) return values;
    return success(new Map([...values.value].map(([start, node]) => [tokens.get(start) ?? '', node])));
  });
  let hidden: { readonly name: string; readonly line: number } | undefined;
  const documents = withScalars(file.documents, (node, name) => {
    const token = tokens.get(node.start);
    if (!token) return file.form === 'env' ? asEnvValue(node, node.text) : node;
    if (!decidesShape(name)) return { ...node, text: token };
    hidden ??= { name, line: node.line };
    const values = open('full');
    return (values.ok && values.value.get(token)) || node;
  });
  const values = hidden && open('full');
  if (!hidden || !values || values.ok)
    return { documents, sops: { readers: readersOfSopsFile(file), macOnlyEncrypted: macsOnlyEncrypted(file), open } };
  const { code, message, hint } = values.error;
  const [what, key] = hidden.name.includes('_metadata')
    ? ['Metadata', '_metadata']
    : ["A document's condition", 'activate'];
  const problem = error(code, `${what} cannot be read while SOPS encrypts it, since this file ${message}`, {
    file: format.file,
    line: hidden.line,
    hint: `${hint ?? ''}\nTo need no key for it, encrypt with --unencrypted-regex '^${key}$'.`.trim(),
  });
  return lockedLayer(file, values.error, problem);
}

export function readSopsLayer(file: SopsFile, format: LayerFormat, keyring: Keyring): Result<SopsDocuments> {
  const { parser } = format;
  // Flags can make SOPS take a properties file for an env file. Only the layer's own format can read what comes out.
  const isOtherFormat =
    (file.form === 'env' && parser !== envParser) || (file.form === 'ini' && parser.label !== 'INI');
  if (file.form === 'whole' || isOtherFormat) return readWhole(file, format, keyring);
  return success(readByValue(file, format, keyring));
}
