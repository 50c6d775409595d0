import type { Options } from '@overmodel/core';
import type { Outlets } from '@overmodel/operations';
import { conclude, error, type NonEmpty, type Notice, type Paint, type Report } from '@overmodel/text';
import type { FlagName } from './flags';

/** The arguments of a command, checked. */
export interface Given {
  readonly options: Options;
  /** The first of the operands, or empty text if it is optional and left out. */
  readonly operand: string;
  readonly operands: readonly string[];
  readonly format: string;
  /** About the command line. */
  readonly notices: readonly Notice[];
  all(name: FlagName): string[];
  on(name: FlagName): boolean | undefined;
}

export interface Outcome {
  readonly report: Report;
  /** For stdout, unless `--json` is given. */
  readonly text?: string;
  /** The text is a value or a document for a script, and goes out exactly as it is. */
  readonly verbatim?: boolean;
  /** In the place of `text`, for what may be none. */
  readonly bytes?: Uint8Array;
  readonly outOfDate?: boolean;
  /** How a program that the command ran came to its end. */
  readonly exit?: number | NodeJS.Signals;
}

export const usageError = (message: string, hint: string): Outcome => ({
  report: conclude([error('usage', message, { hint })]),
});

/** What the entry point lends a command that has something to say before it ends. */
export interface Terminal {
  readonly paint: Paint;
  /** Only where someone can answer git's prompts. */
  readonly console?: Options['console'];
  show(outcome: Outcome): void;
  /** For stderr. */
  remark(text: string): void;
  /** For the output of a program. */
  outlets(): Outlets;
  progress(done: number, total: number, what?: string): void;
}

export type Example = readonly [line: string, purpose: string];

export interface Command {
  readonly name: string;
  readonly summary: string;
  /** `NAME`; `[NAME]` if it is optional; `NAME...` for any number. */
  readonly operand?: string;
  readonly flags: readonly FlagName[];
  readonly needs?: readonly FlagName[];
  /** The choices for `--format`, the default first. */
  readonly formats?: readonly string[];
  readonly manyConfigDirs?: boolean;
  /** Its operands are a program and that program's own arguments. */
  readonly startsProgram?: boolean;
  /** The first is the common case, which the list of commands shows. */
  readonly examples: NonEmpty<Example>;
  run(given: Given, terminal: Terminal): Outcome | Promise<Outcome>;
}
