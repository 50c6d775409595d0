import type { NonEmpty } from '@overmodel/text';
import type { Content, Files } from '../files/files';
import type { ReadVariable } from '../layers/rules';
import type { Feed, runToEnd } from './programs';

/** All that a model can read. Whoever gives it knows what the model was made from. */
export interface Outside {
  readonly files: Files;
  readonly variable: ReadVariable;
  /** Throws as `node:fs` does. */
  keyFile(path: string): Content;
  run(argv: NonEmpty<string>, cwd: string, feed?: Feed): ReturnType<typeof runToEnd>;
}
