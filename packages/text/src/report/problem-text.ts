import type { Notice, Problem } from '../problems/problem';

export type Paint = (style: 'red' | 'green' | 'yellow' | 'cyan' | 'bold', text: string) => string;

export const NO_PAINT: Paint = (_style, text) => text;

/** Text from users' files must not move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function indentedLines(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

function styleOfDiffLine(line: string): Parameters<Paint>[0] {
  if (line.startsWith('--- ') || line.startsWith('+++ ')) return 'bold';
  if (line.startsWith('-')) return 'red';
  if (line.startsWith('+')) return 'green';
  return 'cyan';
}

export function paintDiff(diff: string, paint: Paint): string {
  return printable(diff).replace(/^(?:[-+]|@@).*/gm, (line) => paint(styleOfDiffLine(line), line));
}

const COLOURS = { error: 'red', warning: 'yellow', notice: 'cyan' } as const;

/** As the command prints it, and as the library's error spells it. */
export function formatProblem(problem: Problem<string> | Notice, paint = NO_PAINT): string {
  const { file, line, column, severity, code, message, detail, hint } = problem;
  const namesItsFile = code === 'drift' || code === 'unrecorded';
  const place =
    file && !namesItsFile ? `${paint('bold', printable([file, line, column].filter(Boolean).join(':')))}: ` : '';
  const label = place && severity === 'error' ? '' : `${paint(COLOURS[severity], severity)}: `;
  let text = `${place}${label}${printable(message)}\n`;
  if (detail) text += `${indentedLines(code === 'drift' ? paintDiff(detail, paint) : printable(detail))}\n`;
  if (hint) text += `${indentedLines(printable(hint))}\n`;
  return text;
}
