// Where a file has a piece of a string, which it spells with quotes and escapes.
import { offsetsOf, type Place, placeOf, type ScalarNode, type Span } from '@overmodel/text';

/** `mention` lies in the parsed string, which the file spells at `node`. */
export function spanInFile(
  mention: Span & { readonly source: { readonly text: string } },
  node: Span,
  fileText = '',
): Span | undefined {
  const { source, start, end } = mention;
  const [word, spelled] = [source.text.slice(start, end), fileText.slice(node.start, node.end)];
  const whole = spelled.indexOf(source.text);
  if (whole >= 0) return { start: node.start + whole + start, end: node.start + whole + end };
  const [parsed, written] = [offsetsOf(source.text, word), offsetsOf(spelled, word)];
  const offset = parsed.length === written.length ? written[parsed.indexOf(start)] : undefined;
  return offset === undefined ? undefined : { start: node.start + offset, end: node.start + offset + word.length };
}

/** The line and the column of an offset in a parsed text. Only the line of its start, where escapes hide that. */
export function placeInFile(file: string, fileText: string | undefined, node: ScalarNode, offset: number): Place {
  const last = node.text.trimEnd().length - 1;
  const start = Math.min(offset, last);
  const span = start < 0 ? undefined : spanInFile({ source: node, start, end: start + 1 }, node, fileText);
  if (!span || fileText === undefined) return node.line ? { file, line: node.line } : { file };
  return placeOf({ file, text: fileText }, offset > last ? span.end : span.start);
}
