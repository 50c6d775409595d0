import type { Problem } from './problem';

/** What a step that can fail gives back. Bad input is never thrown. */
export type Result<Value, Failure = Problem> =
  { readonly ok: true; readonly value: Value } | { readonly ok: false; readonly error: Failure };

export function success<Value>(value: Value): Result<Value, never> {
  return { ok: true, value };
}

export function failure<const Failure>(cause: Failure): Result<never, Failure> {
  return { ok: false, error: cause };
}

/** All the values, or else all the errors. */
export function allOf<T, E>(results: readonly Result<T, E>[]): Result<T[], E[]> {
  const errors = results.flatMap((result) => (result.ok ? [] : [result.error]));
  return errors.length ? failure(errors) : success(results.flatMap((result) => (result.ok ? [result.value] : [])));
}
