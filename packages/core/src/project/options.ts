import type { Files, Parses } from '@overmodel/model';
import type { Console } from '../git/fetch';

/** Where the model is, and under which rules to read it. What is left out comes from `overmodel.yaml`. */
export interface ModelOptions {
  /** What relative paths start from, and where the search for `overmodel.yaml` starts. Default: the current folder. */
  readonly cwd?: string;
  /** Default: `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Later dirs win. */
  readonly modelDirs?: readonly string[];
  /** `{ environment: 'test' }` or `['environment=test']`. Later rules win. */
  readonly rules?: Readonly<Record<string, string | undefined>> | readonly string[];
  /** Values by dotted name that beat everything else. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Files of age identities, beside the one in `OVERMODEL_AGE_KEY`. */
  readonly identityFiles?: readonly string[];
  /** Lets `command` metadata and `verify` run programs. */
  readonly allowCommands?: boolean;
  /** Makes every warning an error. */
  readonly strict?: boolean;
  /** Leaves secrets unmasked in diffs and explanations. */
  readonly showSecrets?: boolean;
}

/** Values from the caller, in the shape of a model file. Tags in them are text. */
export interface ExtraLayer {
  /** What messages and explanations call it. */
  readonly name: string;
  readonly values: object;
  /** Marks all of its values as secret. */
  readonly secret?: boolean;
}

export interface Options extends ModelOptions {
  /** Commands that write, or read the record, take only one. */
  readonly configDirs?: readonly string[];
  readonly targetDir?: string;
  /** Picks some of the project's `apps`. */
  readonly apps?: readonly string[];
  /** Reaches the hosts that those name. */
  readonly remote?: boolean;
  readonly layers?: readonly ExtraLayer[];
  /** Stands in for secrets that have no value here. */
  readonly fakeSecrets?: boolean;
  /** `--set` as it was typed: text that is neither quoted nor typed. */
  readonly assignments?: readonly (readonly [name: string, text: string])[];
  /** Folders that stand in for git sources. */
  readonly sourceFolders?: readonly (readonly [name: string, folder: string])[];
  /**
   * Which commits of the git sources to read, if not just the locked ones:
   * - `none`: the sources are left out.
   * - `former`: whatever the lock has of each, even for another ref. One that it lacks is left out.
   * - `moved`: the latest of these sources, or with no names of all, and of those that the lock lacks.
   */
  readonly pins?: 'none' | 'former' | { readonly moved: readonly string[] };
  readonly console?: Console;
  /** They stand in for the disk. */
  readonly files?: Files;
  readonly parses?: Parses;
}

/** Rules as they would be typed after `--rule`. */
export function givenRules(rules: ModelOptions['rules'] = []): readonly string[] {
  if (Array.isArray(rules)) return rules;
  const given = Object.entries(rules).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => `${name}=${value}`);
}
