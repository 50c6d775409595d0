import type { Place } from '../source/place';
import type { NoticeCode, ProblemCode } from './codes';

/** What problems and notices both say: where, what, and what to do. The wording is not stable. */
export interface Finding extends Place {
  readonly message: string;
  readonly hint?: string;
  /** The variable that it is about. */
  readonly variable?: string;
  /** A diff, or what another program printed. */
  readonly detail?: string;
}

/** Something wrong with the input. */
export interface Problem<Code extends string = ProblemCode> extends Finding {
  readonly code: Code;
  readonly severity: 'error' | 'warning';
}

/** Something that is perhaps right, and perhaps a trap. It changes no result, and its hint says how to settle it. */
export interface Notice<Code extends string = NoticeCode> extends Finding {
  readonly code: Code;
  readonly severity: 'notice';
}

type Extras = Omit<Finding, 'message'>;

export function error(code: ProblemCode, message: string, extras: Extras = {}): Problem {
  return { code, severity: 'error', message, ...extras };
}

export function warning(code: ProblemCode, message: string, extras: Extras = {}): Problem {
  return { code, severity: 'warning', message, ...extras };
}

export function notice(code: NoticeCode, message: string, extras: Extras & { readonly hint: string }): Notice {
  return { code, severity: 'notice', message, ...extras };
}

export const lacksKey = ({ code }: Problem): boolean => code === 'no-key' || code === 'wrong-key';

export function isError(problem: Problem): boolean {
  return problem.severity === 'error';
}

/** One check can fail for several sets of values, which its hint lists. */
export function problemKey({ code, file, line, column, message, hint }: Problem | Notice): string {
  return [code, file, line, column, message, code === 'failed-check' ? hint : ''].join('\0');
}

/** One cause often shows up in many places, such as a broken variable that ten templates use. An error stays one. */
export function distinct<T extends Problem | Notice>(problems: readonly T[]): T[] {
  const byKey = new Map<string, T>();
  for (const problem of problems) {
    const key = problemKey(problem);
    if (problem.severity === 'error' || byKey.get(key)?.severity !== 'error') byKey.set(key, problem);
  }
  return [...byKey.values()];
}

const MOST_KEPT = 2000;

/** Nobody reads more than this many, and a longer list cannot be spread into a call. Errors are kept first. */
export function manageable(problems: Problem[]): Problem[] {
  if (problems.length <= MOST_KEPT) return problems;
  const all = distinct(problems);
  return [...all.filter(isError), ...all.filter((problem) => !isError(problem))].slice(0, MOST_KEPT);
}
