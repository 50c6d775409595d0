import type { Notice as OwnNotice, Problem as OwnProblem } from '@overmodel/text';

// To callers a code is any string: a later release adds codes, and their programs must still compile.
export type Problem = OwnProblem<string>;
export type Notice = OwnNotice<string>;

/**
 * The fields of `Fields` as `Value`s, which may be left out and yet read without `undefined`. TypeScript adds no
 * `undefined` to a mapped field whose type mentions `void`, and `Value & void` is still a `Value`.
 */
type ReadAs<Fields, Value> = { [Key in keyof Fields]: Value | (Value & void) };

/** The library always gives `notices`. Mocks written for 2.0.0 lack it, and programs for 2.1.0 read it unchecked. */
export type WithNotices = ReadAs<{ readonly notices?: unknown }, readonly Notice[]>;
