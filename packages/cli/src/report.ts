import { distinct, isError, type Problem } from '@overmodel/render';

/** What every operation returns. It is plain data, and is what `--json` prints. */
export interface Report {
  /** No problem is an error. */
  readonly ok: boolean;
  readonly problems: readonly Problem[];
}

/** Under `strict`, every warning is an error. */
export function conclude(problems: readonly Problem[], strict = false): Report {
  const settled = distinct(problems).map((problem): Problem => (strict ? { ...problem, severity: 'error' } : problem));
  return { ok: !settled.some(isError), problems: settled };
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first few of a list, and how many more there are. */
export function someOf(items: readonly string[], most: number, separator = ', '): string {
  const shown = items.slice(0, most).join(separator);
  return items.length > most ? `${shown}${separator}and ${items.length - most} more` : shown;
}

/** A report that is a document. */
export interface TextReport extends Report {
  readonly text?: string;
}
