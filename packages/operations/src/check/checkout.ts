import { join } from 'node:path';
import {
  COMMITTED,
  diskLocator,
  filePathOf,
  readRecord,
  recordFrom,
  STATE_DIR,
  statePath,
  targetRoot,
  type App,
  type Index,
  type Locate,
  type TargetRecord,
} from '@overmodel/core';
import { success, type Notice, type Problem } from '@overmodel/text';

/** What is judged: the work tree, or git's index. */
export interface Checkout {
  readonly app: App;
  readonly staged: boolean;
  readonly record: TargetRecord;

  locator(paths: readonly string[]): Locate;
  /** Paths that are not expected to be there. */
  exempt(paths: readonly string[]): ReadonlySet<string>;
  /** One more way out of drift. */
  readonly hint?: string;
}

export interface Checked {
  readonly path: string;
  readonly state: 'clean' | 'missing' | 'stale' | 'drift';
  /** What it was compared with. The record tells of edits, and not whether the model has changed. */
  readonly basis: 'model' | 'record';
  /** No template makes it now. */
  readonly orphan?: true;
}

export interface Verdicts {
  /** By the path in the record. Each part has one, and so has its file. */
  readonly targets: Map<string, Checked>;
  readonly problems: Problem[];
  readonly notices: Notice[];
  readonly ruleSets: (readonly string[])[];
}

export const noVerdicts = (...problems: Problem[]): Verdicts => ({
  targets: new Map(),
  problems,
  notices: [],
  ruleSets: [],
});

export function diskCheckout(app: App): Checkout {
  return {
    app,
    staged: false,
    record: readRecord(app),

    locator: () => diskLocator(targetRoot(app)).file,
    exempt: () => new Set(),
  };
}

export function stagedCheckout(app: App, index: Index): Checkout {
  const root = targetRoot(app);
  const recordPath = `${STATE_DIR}/${COMMITTED}`;
  return {
    app,
    staged: true,
    record: recordFrom(app, index.read(root, [recordPath]).get(recordPath)),

    exempt(paths) {
      const ignored = index.ignored(root, [...new Set(paths.map(filePathOf))]);
      return new Set(paths.filter((path) => ignored.has(filePathOf(path))));
    },
    hint: `If overmodel wrote it, stage the record too: git add ${statePath(app, COMMITTED)}`,
    locator(paths) {
      const contents = index.read(root, paths);
      return (path) => {
        const bytes = contents.get(path);
        return success({ location: join(root, path), existing: bytes && { bytes } });
      };
    },
  };
}
