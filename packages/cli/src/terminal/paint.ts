import { NO_PAINT, once, printable, type Paint } from '@overmodel/text';

const picocolors = once((): typeof import('picocolors') => require('picocolors'));

export function painter(colour: boolean): Paint {
  return colour ? (style, text) => picocolors().createColors(true)[style](text) : NO_PAINT;
}

/** A value on one line, quoted where its edges or breaks would not show. */
export function oneLine(value: string | undefined): string {
  if (value === undefined) return '(no value)';
  return printable(/^$|^\s|\s$|[\r\n]/.test(value) ? JSON.stringify(value) : value);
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
