import {
  decode,
  encodingDoubt,
  error,
  LIMITS,
  mebibytes,
  oddityNear,
  placeOf,
  TOO_DEEP,
  TOO_MANY,
  warning,
  type Flaw,
  type Problem,
} from '@overmodel/render';
import { causeOf, type Files } from '../files';
import { type MapNode, type ModelFormat, type Node } from './node';
import { modelFormatOf } from './table';

export interface Documents {
  readonly documents: readonly MapNode[];
  readonly problems: readonly Problem[];
  /** Kept only when the file could not be parsed. */
  readonly text?: string;
}

/** Reads and parses a model or settings file, however it was saved. */
export function readDocuments(files: Files, file: string): Documents {
  const refuse = (code: string, message: string, hint?: string): Documents => ({
    documents: [],
    problems: [error(code, message, { file, hint })],
  });
  let content;
  try {
    content = files.read(file, LIMITS.modelFileBytes);
  } catch (cause) {
    return refuse('unreadable', `This file cannot be read: ${causeOf(cause)}`);
  }
  if (content.size > LIMITS.modelFileBytes) {
    return refuse(
      'limit',
      `This file is past the limit of ${mebibytes(LIMITS.modelFileBytes)} for a model file`,
      'Split it.',
    );
  }
  const decoded = decode(content.bytes);
  if (!decoded)
    return refuse('syntax', 'This file is not text: it is binary, encrypted or in UTF-32', 'Save it as UTF-8.');
  const text = decoded.text.includes('\r') ? decoded.text.replace(/\r\n?/g, '\n') : decoded.text;
  if (text.includes('ENC[AES256_GCM,') && /^\W*sops(?:\W|_mac|_version)/m.test(text)) {
    const hint = 'Decrypt it with sops first, or encrypt its values with `overmodel encrypt`.';
    return { ...refuse('sops', 'This file is encrypted with SOPS', hint), text };
  }

  const problems = [encodingDoubt(file, decoded) ?? []].flat();
  const doubt = (line: number, message: string, hint: string): void =>
    void problems.push(warning('doubtful-value', message, { file, line, hint }));
  const format = modelFormatOf(file)!;
  const parsed = isCrowded(text) ? { offset: 0, cause: TOO_MANY } : format.parse(text, doubt);
  if (!Array.isArray(parsed))
    return { documents: [], text, problems: [...problems, syntaxProblem(file, text, format, parsed)] };
  const stray = parsed.find((node) => node.kind === 'scalar' || node.kind === 'list');
  if (stray) {
    const hint = 'Write each variable as `name: value`, with a space after the colon.';
    return {
      documents: [],
      text,
      problems: [
        error('syntax', 'This file has to hold names with values', { file, line: stray.line, column: 1, hint }),
      ],
    };
  }
  return { documents: parsed.filter((node: Node): node is MapNode => node.kind === 'map'), problems };
}

/** The parsers build everything before nodes can be counted, so a file that is far past the limit is not given to them. */
function isCrowded(text: string): boolean {
  if (text.length < 2 * LIMITS.nodes) return false;
  const separator = /[,\n][ \t]*[^\s,#]/g;
  let count = 0;
  while (count <= LIMITS.nodes && separator.test(text)) count++;
  return count > LIMITS.nodes;
}

function syntaxProblem(file: string, text: string, { label }: ModelFormat, { offset, cause }: Flaw): Problem {
  const place = placeOf({ file, text }, offset);
  if (cause === TOO_DEEP || cause === TOO_MANY) return error('limit', `This file cannot be read: ${cause}`, place);
  const conflict = /^<{7} /m.exec(text);
  if (conflict)
    return error('syntax', 'This file holds an unresolved merge conflict', placeOf({ file, text }, conflict.index));
  return error('syntax', `Not valid ${label}: ${cause}`, { ...place, hint: oddityNear(text, offset) });
}
