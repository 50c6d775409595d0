import type { Rule } from '@overmodel/model';
import { resolve } from 'node:path';
import { realLocation, relativePath } from '../paths/paths';

/** A config dir with its target dir. Both are as messages show them: from `cwd`, with slashes. */
export interface App {
  readonly cwd: string;
  readonly configDir: string;
  readonly targetDir: string;
}

/** An app under one set of rules. */
export interface Output {
  readonly app: App;
  readonly rules: readonly Rule[];
}

/** The real path of the target dir. */
export const targetRoot = ({ cwd, targetDir }: App): string => realLocation(resolve(cwd, targetDir));

/** The config dir as the record spells it: from the target dir. */
export function recordedConfigDir(app: App, root = targetRoot(app)): string {
  return relativePath(root, realLocation(resolve(app.cwd, app.configDir)));
}
