import type { Environment } from '@overmodel/model';
import type { Problem } from '@overmodel/render';
import { resolve } from 'node:path';
import { relativePath } from '../paths';
import { indented, paintDiff, printable, type Paint } from './paint';

export function formatProblem(
  { file, line, column, severity, code, message, detail, hint }: Problem,
  paint: Paint,
): string {
  // A drift message names its file itself.
  const named = code === 'drift' || code === 'unrecorded';
  const place = file && !named ? `${paint('bold', printable([file, line, column].filter(Boolean).join(':')))}: ` : '';
  const label = severity === 'warning' ? `${paint('yellow', 'warning')}: ` : place ? '' : `${paint('red', 'error')}: `;
  const shownDetail = detail && (code === 'drift' ? paintDiff(detail, paint) : printable(detail));
  const below = [shownDetail, hint && printable(hint)].flatMap((text) => (text ? `${indented(text)}\n` : []));
  return `${place}${label}${printable(message)}\n${below.join('')}`;
}

const percent = (c: string): string => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

/** A workflow command, which GitHub Actions shows beside the line. Its paths start from the checkout. */
export function formatAnnotation(
  { severity, file, line, column, code, message, hint }: Problem,
  env: Environment,
): string {
  const path = file && relativePath(env.GITHUB_WORKSPACE ?? '.', resolve(file));
  const properties = Object.entries({ file: path, line, col: column, title: `overmodel: ${code}` })
    .filter(([, value]) => value)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, percent)}`);
  return `::${severity} ${properties.join(',')}::${[message, hint]
    .filter(Boolean)
    .join('\n')
    .replace(/[%\r\n]/g, percent)}\n`;
}

/** GitHub Actions takes any line that starts with `::` for a command, even one quoted from a user's file. */
export function defuseCommands(text: string): string {
  return text.replace(/^(\s*):(?=:)/gm, '$1:\u200b').replaceAll('##[', '##\u200b[');
}
