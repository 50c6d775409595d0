import type { NonEmpty, Problem } from '@overmodel/text';
import type { Content, Files } from '../files/files';
import type { Feed, runToEnd } from './programs';

/** All that a model can read. Whoever gives it knows what the model was made from. */
export interface Outside {
  readonly files: Files;
  readonly variable: ReadVariable;
  /** On the disk, even if `files` are a commit's. Throws as `node:fs` does. */
  diskFile(path: string): Content;
  /** A file of a git source may name only other files of that source. */
  mayName?(modelFile: string, file: string): boolean;
  run(argv: NonEmpty<string>, cwd: string, feed?: Feed): ReturnType<typeof runToEnd>;
}

/** Gives the value of an environment variable. */
export type ReadVariable = (name: string) => string | undefined;

/** Why a value could not be had. `message` continues a sentence that starts with the variable's name. */
export interface Unavailable extends Pick<Problem, 'code' | 'message' | 'hint' | 'detail'> {
  /** It is a file that a passive process does not read. */
  readonly isWithheld?: boolean;
}
