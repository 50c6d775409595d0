import { changesBetween } from '@overmodel/text';
import type { Row } from './rows';

/** One row of the template: what each copy has there, if it has the row. */
export type Column = readonly (Row | undefined)[];

const TAIL = /,?(?:[ \t]+(?:#|\/\/) .*|[ \t]{0,80})(?:\r?\n)?$/;

/** A comma, a comment and the line end. They do not make it another row. */
export const tailOf = ({ literals }: Row): string => TAIL.exec(literals.at(-1) ?? '')?.[0] ?? '';

export function withoutTail(row: Row): string[] {
  const last = row.literals.at(-1) ?? '';
  return [...row.literals.slice(0, -1), last.slice(0, last.length - tailOf(row).length)];
}

const shapeOf = (row: Row): string =>
  JSON.stringify([withoutTail(row), row.holes.map(({ keys }) => keys.join('.').replace(/_\d+/g, ''))]);
const textOfRow = (row: Row): string => shapeOf(row) + JSON.stringify(row.holes.map(({ written }) => written));

export const firstRowOf = (column: Column): Row => column.find(Boolean) ?? { literals: [''], holes: [] };

/** Joins rows by the first test, and what is left between them by the next. */
function join(
  columns: readonly Column[],
  rows: readonly Row[],
  width: number,
  [keyOf, ...looser]: readonly ((row: Row) => string)[],
): Column[] {
  if (!keyOf)
    return [
      ...columns.map((column) => [...column, undefined]),
      ...rows.map((row) => [...Array.from({ length: width }, () => undefined), row]),
    ];
  const joined: Column[] = [];
  let [at, next] = [0, 0];
  for (const change of [...changesBetween(columns.map(firstRowOf).map(keyOf), rows.map(keyOf)), undefined]) {
    while (at < (change?.from ?? columns.length)) joined.push([...(columns[at++] ?? []), rows[next++]]);
    if (change)
      joined.push(...join(columns.slice(at, (at = change.to)), rows.slice(next, (next = change.end)), width, looser));
  }
  return joined;
}

/** Rows that are the same are joined first, and then those that differ only in their values. */
export function alignCopies(copies: readonly (readonly Row[])[]): Column[] {
  return copies.reduce<Column[]>((columns, rows, width) => join(columns, rows, width, [textOfRow, shapeOf]), []);
}
