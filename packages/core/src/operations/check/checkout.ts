import { baseOfEntry, diskFiles, type Files } from '@overmodel/model';
import { error, failure, success, type Notice, type Problem, type Result } from '@overmodel/text';
import { join } from 'node:path';
import { indexFiles } from '../../git/commit-files';
import { openIndex } from '../../git/staged';
import { diskLocator, type Locate } from '../../observe/locate';
import { STATE_DIR } from '../../paths/target-path';
import { targetRoot, type App } from '../../project/app';
import type { Project } from '../../project/project';
import { isEdited, judgeDrift } from '../../record/drift';
import { COMMITTED } from '../../record/format';
import { hashOf } from '../../record/hash';
import { readRecord, recordFrom, statePath, type TargetRecord } from '../../record/record';

/** What is judged: the work tree, or git's index. */
export interface Checkout {
  readonly app: App;
  readonly staged: boolean;
  readonly record: TargetRecord;
  /** The model and templates that go with it. */
  files(): Files;
  locator(paths: readonly string[]): Locate;
  /** Paths that are not expected to be there. */
  exempt(paths: readonly string[]): ReadonlySet<string>;
  /** One more way out of drift. */
  readonly hint?: string;
}

export interface Checked {
  readonly path: string;
  readonly state: 'clean' | 'missing' | 'stale' | 'drift';
}

export interface Verdicts {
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
    files: () => diskFiles(app.cwd),
    locator: () => diskLocator(targetRoot(app)).file,
    exempt: () => new Set(),
  };
}

export function stagedCheckout({ env, modelDirs }: Project, app: App): Result<Checkout> {
  const root = targetRoot(app);
  const index = openIndex(root, env);
  if (!index)
    return failure(
      error('no-repository', '--staged needs git, and a repository around the target dir', { file: app.targetDir }),
    );
  const recordPath = `${STATE_DIR}/${COMMITTED}`;
  const record = recordFrom(app, index.read([recordPath]).get(recordPath));
  return success({
    app,
    staged: true,
    record,
    files: () => indexFiles(app.cwd, index.repository, [...modelDirs.map(baseOfEntry), app.configDir]),
    exempt: index.ignored,
    hint: `If overmodel wrote it, stage the record too: git add ${statePath(app, COMMITTED)}`,
    locator(paths) {
      const contents = index.read(paths);
      return (path) => {
        const stored = contents.get(path);
        const bytes =
          stored && isEdited(judgeDrift(record, path, hashOf(stored))) ? (index.readFiltered(path) ?? stored) : stored;
        return success({ location: join(root, path), existing: bytes && { bytes } });
      };
    },
  });
}
