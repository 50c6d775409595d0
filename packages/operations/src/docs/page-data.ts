// What `docs --format html` hands to the page's script.

/** A value as it may be shown, and the place that gives it. Nothing where there is no value. */
export type PageCell = readonly [value: string, origin: string] | null;

export interface PageRow {
  readonly name: string;
  readonly description: string;
  readonly facts: string;
  /** Templates, and variables that are built from it. */
  readonly users: readonly string[];
  /** By column. A column that is left out is as the first. */
  readonly cells: Readonly<Record<number, PageCell>>;
  /** It is masked, so only its origin can tell two values apart. */
  readonly secret: boolean;
}

export interface PageData {
  readonly columns: readonly string[];
  /** The columns to show at first. */
  readonly shown: readonly number[];
  readonly rows: readonly PageRow[];
}
