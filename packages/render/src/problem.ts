/** A place in a file. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** Something wrong with the input: where, what, and what to do. `code` is stable; the wording is not. */
export interface Problem extends Place {
  readonly code: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly hint?: string;
  /** The variable that the problem is about. */
  readonly variable?: string;
  /** A diff, or what another program printed. */
  readonly detail?: string;
}

type Extras = Omit<Problem, 'code' | 'severity' | 'message'>;

export function error(code: string, message: string, extras: Extras = {}): Problem {
  return { code, severity: 'error', message, ...extras };
}

export function warning(code: string, message: string, extras: Extras = {}): Problem {
  return { code, severity: 'warning', message, ...extras };
}

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
}

export function problemKey({ code, file, line, column, message }: Problem): string {
  return [code, file, line, column, message].join('\0');
}

/** One cause often shows up in many places, such as a broken variable that ten templates use. */
export function distinct(problems: readonly Problem[]): Problem[] {
  return [...new Map(problems.map((problem) => [problemKey(problem), problem])).values()];
}

const MOST_KEPT = 2000;

/** Nobody reads more than this many, and a longer list cannot be spread into a call. Errors are kept first. */
export function manageable(problems: Problem[]): Problem[] {
  if (problems.length <= MOST_KEPT) return problems;
  const all = distinct(problems);
  return [...all.filter(isError), ...all.filter((problem) => !isError(problem))].slice(0, MOST_KEPT);
}
