import { relativePath } from '@overmodel/core';
import type { Environment } from '@overmodel/model';
import { percentEscape, type Notice, type Problem } from '@overmodel/text';
import { resolve } from 'node:path';

/** A workflow command, which GitHub Actions shows beside the line. Its paths start from the checkout. */
export function formatAnnotation(
  { severity, file, line, column, code, message, hint }: Problem | Notice,
  env: Environment,
): string {
  const path = file && relativePath(env.GITHUB_WORKSPACE ?? '.', resolve(file));
  const properties = Object.entries({ file: path, line, col: column, title: `overmodel: ${code}` })
    .filter(([, value]) => value)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, percentEscape)}`);
  return `::${severity} ${properties.join(',')}::${[message, hint]
    .filter(Boolean)
    .join('\n')
    .replace(/[%\r\n]/g, percentEscape)}\n`;
}

/** GitHub Actions takes any line that starts with `::` for a command, even one quoted from a user's file. */
export function defuseCommands(text: string): string {
  return text.replace(/^(\s*):(?=:)/gm, '$1:\u200b').replaceAll('##[', '##\u200b[');
}
