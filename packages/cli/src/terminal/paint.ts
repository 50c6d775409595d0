import { picocolors } from '../libraries';

export type Paint = (style: 'red' | 'green' | 'yellow' | 'cyan' | 'bold', text: string) => string;

export function painter(colour: boolean): Paint {
  return colour ? (style, text) => picocolors().createColors(true)[style](text) : (_style, text) => text;
}

/** Text from users' files must not move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function paintDiff(diff: string, paint: Paint): string {
  return printable(diff).replace(/^(?:(---|\+\+\+) |[-+]|@@).*/gm, (line, header) =>
    paint(header ? 'bold' : line[0] === '-' ? 'red' : line[0] === '+' ? 'green' : 'cyan', line),
  );
}

/** A value on one line, quoted where its edges or breaks would not show. */
export function oneLine(value: string | undefined): string {
  if (value === undefined) return '(no value)';
  return printable(/^$|^\s|\s$|[\r\n]/.test(value) ? JSON.stringify(value) : value);
}

export function indented(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

/** Rows with all but their last cell padded to one width. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, Math.min(60, row[column]?.length ?? 0)), 0),
  );
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}
