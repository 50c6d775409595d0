import type { Flaw } from '@overmodel/text';
import type { Outline } from './outline';

/** All that overmodel knows about writing one kind of target. */
export interface Format {
  /** What messages call it. */
  readonly label: string;
  /** Whether a target of this path, made from this template, has the format. */
  claims(path: string, template: string): boolean;
  /** Spells the value of every slot. */
  write(outline: Outline): void;
  /** The first syntax error of the finished output. */
  check?(output: string): Flaw | undefined;
  /** Indentation is syntax. */
  readonly indents?: boolean;
  /** A space ends a value, so that what follows it on the line is something else. */
  readonly spaceSeparates?: boolean;
  /** Small documents with `{{v}}` in each kind of place where a value usually stands. The default is `k={{v}}`, bare and in quotes. */
  readonly samples?: readonly string[];
  /** How a text may read in such a file, so that a secret is found there. */
  escapedForms?(text: string): readonly string[];
}
