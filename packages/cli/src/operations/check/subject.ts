import { diskFiles, type Files } from '@overmodel/model';
import { error, type Problem } from '@overmodel/render';
import { join } from 'node:path';
import { indexFiles } from '../../git/commit-files';
import { openIndex } from '../../git/staged';
import { diskLocator, type Locate } from '../../plan/on-disk';
import { targetRoot } from '../../plan/plan';
import type { Project } from '../../project/project';
import { COMMITTED } from '../../record/format';
import { hashOf } from '../../record/hash';
import { isRecorded, readRecord, recordFrom, statePath, type TargetRecord } from '../../record/record';
import { STATE_DIR } from '../../templates/target-path';

/** What is judged: the work tree, or git's index. */
export interface Subject {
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
  readonly ruleSets: (readonly string[])[];
}

export const noVerdicts = (...problems: Problem[]): Verdicts => ({ targets: new Map(), problems, ruleSets: [] });

export function diskSubject(project: Project): Subject {
  return {
    staged: false,
    record: readRecord(project),
    files: () => diskFiles(project.cwd),
    locator: () => diskLocator(targetRoot(project)).file,
    exempt: () => new Set(),
  };
}

export function stagedSubject(project: Project): Subject | Problem {
  const root = targetRoot(project);
  const index = openIndex(root, project.env);
  if (!index)
    return error('no-repository', '--staged needs git, and a repository around the target dir', {
      file: project.targetDir,
    });
  const recordPath = `${STATE_DIR}/${COMMITTED}`;
  const record = recordFrom(project, index.read([recordPath]).get(recordPath));
  return {
    staged: true,
    record,
    files: () => indexFiles(project.cwd, project.env, root, [...project.modelDirs, ...project.configDirs]),
    exempt: index.ignored,
    hint: `If overmodel wrote it, stage the record too: git add ${statePath(project, COMMITTED)}`,
    locator(paths) {
      const contents = index.read(paths);
      return (path) => {
        const stored = contents.get(path);
        const bytes =
          stored && !isRecorded(record, path, hashOf(stored)) ? (index.readFiltered(path) ?? stored) : stored;
        return { location: join(root, path), existing: bytes && { bytes } };
      };
    },
  };
}
