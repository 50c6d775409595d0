import type { MapNode } from '@overmodel/text';
import type { ModelDir } from './entry';
import type { RuleSet } from './rule-set';

/** When a layer, or one of its documents, counts. */
export interface Condition {
  readonly rules: RuleSet;
  /** None of these may hold. One without a value stands for any. */
  readonly unless?: RuleSet;
}

/** One model file, or some documents of one, with the rules that it asks for. Values from `--set` or a caller are layers too. */
export interface Layer extends Condition {
  readonly file: string;
  /** Everything in it is secret. */
  readonly sensitive: boolean;
  /** The entry of `modelDirs` that it was found by. */
  readonly entry?: ModelDir;
  /** The keys of the group that its variables go into. */
  readonly group?: readonly string[];
  /** The rules that settle its precedence, if not all of its own. */
  readonly rankedBy?: RuleSet;
  /** It is one of Spring's files, so a run without a profile has the profile `default`. */
  readonly isSpring?: boolean;
  /** It stands for a folder that is not checked out. Its layers would need these rules too, with some value. */
  readonly needs?: readonly string[];
  /** It counts only while this holds. */
  readonly when?: { readonly text: string; readonly line: number };
  /** The text of each `when` that counts in its file. */
  readonly whensOfFile?: readonly string[];
  /** Tags in its values are text. */
  readonly literal?: boolean;
  /** It has the values of `--set`, which beat `env` metadata, and replace whatever `merge` says. */
  readonly byCaller?: boolean;
  /** What its file has to start with, if that is yet to be made. */
  readonly heading?: string;
  /** What it holds, if that is not to be read from `file`. */
  readonly document?: MapNode;
}

export const SPRING_RULE = 'profile';

/** Whether some run may lack it. */
export const isConditional = ({ rules, unless, needs, when }: Layer): boolean =>
  Boolean(rules.length || unless?.length || needs?.length || when);
