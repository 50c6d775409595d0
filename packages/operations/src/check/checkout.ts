import { join } from 'node:path';
import {
  COMMITTED,
  OwnedMap,
  readRecord,
  recordIn,
  STATE_DIR,
  statePath,
  surveyorOf,
  targetRoot,
  type App,
  type Claim,
  type Index,
  type Surveyor,
  type TargetRecord,
} from '@overmodel/core';
import type { RuleSet } from '@overmodel/model';
import { success, type Notice, type Problem } from '@overmodel/text';

/** What is judged: the work tree, or git's index. */
export interface Checkout {
  readonly app: App;
  readonly staged: boolean;
  readonly record: TargetRecord;
  readonly survey: Surveyor;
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
  /** Each part has one, and so has its file. */
  readonly targets: OwnedMap<Checked>;
  readonly problems: Problem[];
  readonly notices: Notice[];
  readonly ruleSets: RuleSet[];
  /** What the outputs that were rendered make. */
  readonly claims: Claim[];
}

export const noVerdicts = (...problems: Problem[]): Verdicts => ({
  targets: new OwnedMap(),
  problems,
  notices: [],
  ruleSets: [],
  claims: [],
});

export function diskCheckout(app: App): Checkout {
  return {
    app,
    staged: false,
    record: readRecord(app),
    survey: surveyorOf(app),
    exempt: () => new Set(),
  };
}

export function stagedCheckout(app: App, index: Index): Checkout {
  const root = targetRoot(app);
  const recordPath = `${STATE_DIR}/${COMMITTED}`;
  const committed = index.read(root, [recordPath]).get(recordPath);
  const files = new Map(committed && [[COMMITTED, committed]]);
  return {
    app,
    staged: true,
    record: recordIn({ app, root, names: [...files.keys()], files, journal: undefined, problems: [] }),
    exempt: (paths) => index.ignored(root, paths),
    hint: `If overmodel wrote it, stage the record too: git add ${statePath(app, COMMITTED)}`,
    survey({ files: paths = [], ...rest }) {
      const staged = [...index.read(root, paths)].map(
        ([path, bytes]) => [path, success({ location: join(root, path), existing: bytes && { bytes } })] as const,
      );
      return { ...surveyorOf(app)(rest), files: new Map(staged) };
    },
  };
}

export const isBehind = ({ state }: Checked): boolean => state === 'missing' || state === 'stale';
