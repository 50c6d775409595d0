import {
  ansibleYamlParser,
  causeOf,
  decode,
  type Decoded,
  type Doubt,
  encodingDoubt,
  error,
  failure,
  type Flaw,
  LIMITS,
  type MapNode,
  membersOfNode,
  type Node,
  type Notice,
  parseDocuments,
  type Parser,
  parserOf,
  PAST,
  pasteDamageNear,
  placeholderProblem,
  placeOf,
  type Problem,
  type Result,
  type Source,
  success,
  yamlParser,
} from '@overmodel/text';
import { basename } from 'node:path';
import type { Keyring } from '../keys/keyring';
import { typeOfCiphertext } from '../sops/form';
import { hasOwnSection, maybeSops, readSopsFile } from '../sops/sops-file';
import { readSopsLayer, type SopsLayer } from '../sops/sops-layer';
import type { Files } from '../files/files';

export interface Documents {
  readonly documents: readonly MapNode[];
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
  readonly sops?: SopsLayer;
  /** Why not even its names are known: a key, a program or a submodule is not at hand. It is not among the `problems`. */
  readonly locked?: Problem;
  /** What the offsets of the nodes refer to. */
  readonly text?: string;
  /** Kept only when the file could not be parsed. */
  readonly brokenText?: string;
}

export function readText(files: Files, file: string): Result<Decoded> {
  try {
    const { bytes, size } = files.read(file, LIMITS.modelFileBytes);
    if (size > LIMITS.modelFileBytes)
      return failure(error('limit', `This file is ${PAST.modelFileBytes}`, { file, hint: 'Split it.' }));
    const placeholder = placeholderProblem(file, bytes);
    if (placeholder) return failure(placeholder);
    const decoded = decode(bytes);
    if (decoded) return success(decoded);
    return failure(
      error('syntax', 'This file is not text: it is binary, encrypted or in UTF-32', {
        file,
        hint: 'Save it as UTF-8.',
      }),
    );
  } catch (cause) {
    return failure(error('unreadable', `This file cannot be read: ${causeOf(cause)}`, { file }));
  }
}

/** A file that is named, and has no extension, is YAML, as Ansible's are. `.env.production` is an env file. */
export function parserFor(file: string): Parser | undefined {
  const name = basename(file);
  const byExtension = parserOf(name);
  if (byExtension) return byExtension;
  if (name.startsWith('.env.')) return parserOf('.env');
  return name.includes('.') ? undefined : parserOf('.yaml');
}

export const isAnsibleVault = (text: string): boolean => text.startsWith('$ANSIBLE_VAULT;');

interface Reading {
  /** With one, it may be a SOPS file. */
  readonly keyring?: Keyring;
  /** It goes under a name, so it may be a list or a plain value. */
  readonly isNamed?: boolean;
  /** It is another tool's, and may have Ansible's tags. */
  readonly verbatim?: boolean;
}

/** Reads and parses a model or settings file, however it was saved. */
export function readDocuments(
  files: Files,
  file: string,
  decoded = readText(files, file),
  { keyring, isNamed, verbatim }: Reading = {},
): Documents {
  if (!decoded.ok) return { documents: [], problems: [decoded.error], notices: [] };
  const { text } = decoded.value;
  const problems = [encodingDoubt(file, decoded.value) ?? []].flat();
  const notices: Notice[] = [];
  const broken = (problem: Problem): Documents => ({
    documents: [],
    brokenText: text,
    notices,
    problems: [...problems, problem],
  });
  if (isAnsibleVault(text)) {
    return broken(
      error('syntax', 'This file is encrypted with Ansible Vault', {
        file,
        hint: "In modelDirs, `exclude` it, or give its entry `through: [ansible-vault, view, '{file}']`.",
      }),
    );
  }
  const parser = parserFor(file);
  const known = 'Use .yaml, .json, .json5, .toml, .xml, .properties, .ini or .env, or read it `through` a program.';
  if (!parser)
    return broken(error('syntax', "This file's extension names no format that overmodel reads", { file, hint: known }));
  const parse = (own: string): Result<readonly MapNode[]> =>
    parseMappings(
      { file, text: own },
      verbatim && parser === yamlParser ? ansibleYamlParser : parser,
      (found) => (found.severity === 'notice' ? notices.push({ ...found, file }) : problems.push({ ...found, file })),
      isNamed,
    );
  const sops = keyring && maybeSops(text) ? readSopsFile(file, text, parser) : undefined;
  if (keyring && sops && hasOwnSection(sops)) {
    const read = readSopsLayer(sops, { file, parser, parse }, keyring);
    return read.ok ? { ...read.value, text, problems, notices } : broken(read.error);
  }
  const parsed = parse(text);
  if (!parsed.ok) return broken(parsed.error);
  const [orphan] = maybeSops(text) ? parsed.value.flatMap(ciphertextsIn) : [];
  if (!orphan) return { documents: parsed.value, text, problems, notices };
  return broken(
    error('sops', 'This file has values that SOPS encrypted, but not the `sops` section that opens them', {
      file,
      line: orphan.line,
      hint: 'Restore the whole file, as sops wrote it.',
    }),
  );
}

function ciphertextsIn(node: Node): Node[] {
  if (node.kind === 'scalar') return typeOfCiphertext(node.text) ? [node] : [];
  return membersOfNode(node).flatMap((member) => ciphertextsIn(member.node));
}

/** A list or a plain value, as that of the name which its file goes under. */
function asOwnValue(node: Node): Node {
  if (node.kind !== 'scalar' && node.kind !== 'list') return node;
  const { line, start, end } = node;
  return { kind: 'map', line, start, end, pairs: [{ key: 'value', line, start, end: start, node, isRoot: true }] };
}

export function parseMappings(
  { file, text }: Source,
  parser: Parser,
  doubt: Doubt,
  isNamed = false,
): Result<readonly MapNode[]> {
  const parsed = parseDocuments(parser, text, doubt);
  if (!parsed.ok) return failure(syntaxProblem({ file, text }, parser, parsed.error));
  const nodes = isNamed ? parsed.value.map(asOwnValue) : parsed.value;
  const stray = nodes.find((node) => node.kind === 'scalar' || node.kind === 'list');
  if (!stray) return success(nodes.filter((node) => node.kind === 'map'));
  const hint =
    pasteDamageNear(text, stray.start) ?? 'Write each variable as `name: value`, with a space after the colon.';
  return failure(
    error('syntax', 'This file has to hold names with values', { file, line: stray.line, column: 1, hint }),
  );
}

function syntaxProblem(source: Source, { label }: Parser, { offset, cause, limit }: Flaw): Problem {
  const place = placeOf(source, offset);
  if (limit) return error('limit', `This file cannot be read: ${cause}`, place);
  const conflict = /^<{7} /m.exec(source.text);
  if (conflict) return error('syntax', 'This file holds an unresolved merge conflict', placeOf(source, conflict.index));
  return error('syntax', `Not valid ${label}: ${cause}`, { ...place, hint: pasteDamageNear(source.text, offset) });
}
