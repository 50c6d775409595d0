// Problems and notices as spans of files, with a fix where the hint names what was meant.
import { readText, type Files } from '@overmodel/model';
import { scan } from '@overmodel/render';
import {
  describePlace,
  groupsOf,
  lineStartsOf,
  nearest,
  once,
  type Notice,
  type Problem,
  type Span,
  type Splice,
} from '@overmodel/text';
import { spanOfLine } from './spot';

type Finding = Problem | Notice;

export interface Mark extends Span, Pick<Finding, 'code' | 'severity'> {
  readonly message: string;
  readonly fix?: Splice;
}

export interface MarkedFile {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
  readonly marks: readonly Mark[];
}

/** They only say that an editor has no keys and runs nothing. */
const OF_PASSIVITY: readonly Finding['code'][] = ['skipped-check', 'locked-layer'];

const WORD = /[\p{L}\p{N}_@][\p{L}\p{N}_./-]*/gu;

const endsOf = (name: string): string[] => name.split('.').map((_, at, parts) => parts.slice(at).join('.'));

/** A key, or a name in a block, spells only the end of its variable's name. */
function fixIn(text: string, { start, end }: Span, { hint = '', message, variable }: Finding): Splice | undefined {
  const meant = /^Did you mean "?([^\s"?]+)"?(?: \(.*\))?\?/m.exec(hint)?.[1];
  if (!meant) return undefined;
  for (const { 0: word, index } of text.slice(start, end).matchAll(WORD)) {
    const wanted = endsOf(meant).find((one) => one.split('.').length === word.split('.').length) ?? meant;
    const isBlamed = variable ? endsOf(variable).includes(word) : message.includes(word);
    const isSameAbove = !variable || variable.slice(0, -word.length) === meant.slice(0, -wanted.length);
    if (word !== wanted && (isBlamed || !variable) && isSameAbove && (word === variable || nearest(word, [wanted])))
      return { start: start + index, end: start + index + word.length, text: wanted };
  }
  return undefined;
}

function marksIn(text: string, findings: readonly Finding[]): Mark[] {
  const starts = lineStartsOf({ file: '', text });
  const tags = once(() => scan(text));
  function spanOf({ line, column, variable = '' }: Finding): Span {
    const whole = spanOfLine(text, line, starts);
    const offset = Math.min((starts[(line ?? 1) - 1] ?? text.length) + (column ?? 1) - 1, text.length);
    const nameIn = ({ start, end }: Span): string | undefined =>
      endsOf(variable).find((one) => one && text.slice(start, end).includes(one));
    const tag =
      column === undefined
        ? tags().find((one) => whole.start <= one.start && one.end <= whole.end && nameIn(one) === variable)
        : tags().find(({ start, end }) => start <= offset && offset < end);
    if (column === undefined && !tag) return whole;
    const name = tag && nameIn(tag);
    const start = name ? text.indexOf(name, tag.start) : (tag?.start ?? offset);
    return { start, end: name ? start + name.length : (tag?.end ?? Math.max(whole.end, offset)) };
  }
  return findings.map((finding) => {
    const { code, severity, message, detail, hint, column } = finding;
    const span = spanOf(finding);
    const fix = fixIn(text, span, finding);
    const { start, end } = (column === undefined && fix) || span;
    return { start, end, code, severity, message: [message, detail, hint].filter(Boolean).join('\n'), fix };
  });
}

/** What has no place in a file of the disk stands at the top of the project file. */
export function marked(files: Files, projectFile: string, findings: readonly Finding[]): MarkedFile[] {
  const shown = findings.filter(({ code }) => !OF_PASSIVITY.includes(code));
  const placed = groupsOf(shown, ({ file }) => file).flatMap((own): Finding[] => {
    const { file } = own[0];
    if (file && readText(files, file).ok) return [...own];
    const moved = (one: Finding): string => (file ? `${describePlace(one)}: ${one.message}` : one.message);
    return own.map((one) => ({ ...one, file: projectFile, line: 1, column: undefined, message: moved(one) }));
  });
  return groupsOf(placed, ({ file }) => file).map((own) => {
    const { file = '' } = own[0];
    const read = readText(files, file);
    const text = read.ok ? read.value.text : '';
    return { path: files.absolute(file), text, marks: marksIn(text, own) };
  });
}
