// The files that the plans for one target dir change, its record among them.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { asBuffer, type NonEmpty } from '@overmodel/text';
import { STATE_DIR } from '../machine/target-path';
import type { Plan } from '../plan/plan';
import { bytesOf, isBackedUp, isWritten, type Step } from '../plan/step';
import { fileOf, statePath, withoutPrefix, type App } from '../project/app';
import { COMMITTED, haveSameEntries, LOCAL } from '../record/format';
import { sameBytes } from '../record/hash';
import { DUE, parseDue } from '../record/journal';
import type { TargetRecord } from '../record/record';
import { recordAfter, type Decided } from './record-after';
import type { FileChange } from './transaction';

const GIT_FILES = {
  '.gitignore': `*\n!.gitignore\n!.gitattributes\n!${COMMITTED}\n`,
  '.gitattributes': `${COMMITTED} merge=union\n`,
};

export interface TargetWrite extends FileChange {
  readonly step: Step;
}

export interface DirChanges {
  readonly root: string;
  readonly app: App;
  readonly record: TargetRecord;
  /** The names in its `.overmodel/`. */
  readonly present: readonly string[];
  readonly gitFiles: readonly FileChange[];
  /** Below `.overmodel/`, if anything is backed up. */
  readonly backupDir: string | undefined;
  readonly backups: readonly FileChange[];
  readonly targets: readonly TargetWrite[];
  /** What is to be done next, and the part of the record that says so. They are in place before any target is. */
  readonly local: readonly FileChange[];
  readonly committed: readonly FileChange[];
}

/** A file in the target dir's `.overmodel/`. */
export function stateFile(
  { root, app }: Pick<DirChanges, 'root' | 'app'>,
  name: string,
  content: string | Uint8Array,
  before?: Uint8Array,
): FileChange {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return {
    location: join(root, STATE_DIR, name),
    file: statePath(app, name),
    bytes,
    existing: before && { bytes: before },
  };
}

function targetWrite({ output, root }: Plan, step: Step): TargetWrite {
  const { location, shown, target, existing, access } = step;
  const keptIn = existing && target?.template.settings.write === 'in-place' ? join(root, STATE_DIR) : undefined;
  return {
    step,
    location,
    file: fileOf(output.app, shown),
    bytes: bytesOf(step),
    existing,
    keptIn,
    executable: target?.template.executable,
    ...access,
  };
}

function freeBackupDir(stateDir: string): string {
  const stamp = `backup/${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
  let name = stamp;
  for (let count = 2; existsSync(join(stateDir, name)); count++) name = `${stamp}-${count}`;
  return name;
}

/** `due` are the paths whose `after` has to run once they are written. */
export function changesIn(decided: NonEmpty<Decided>, due: readonly string[]): DirChanges {
  const { root, record, output } = decided[0].plan;
  const { app } = output;
  const dir = { root, app };
  const present = readdirSync(join(root, STATE_DIR));
  const targets = decided.flatMap(({ plan }) => plan.steps.filter(isWritten).map((step) => targetWrite(plan, step)));
  const edited = targets.map(({ step }) => step).filter(isBackedUp);
  const backupDir = edited.length ? freeBackupDir(join(root, STATE_DIR)) : undefined;
  const backups = edited.flatMap(({ path, shown, existing }): FileChange | [] =>
    existing
      ? {
          ...stateFile(dir, `${backupDir}/${path}`, existing.bytes),
          file: statePath(app, `${backupDir}/${withoutPrefix(app, shown)}`),
          mode: 0o600,
          sync: true,
        }
      : [],
  );
  const { localBytes, committedBytes, dueBytes } = record;
  const after = recordAfter(record, decided);
  const own = (name: string, text: string, before: Uint8Array | undefined): FileChange[] =>
    before && sameBytes(before, Buffer.from(text))
      ? []
      : [{ ...stateFile(dir, name, text, before), mode: 0o600, sync: true }];
  const sameCommitted = committedBytes && haveSameEntries(asBuffer(committedBytes).toString(), after.committed);
  return {
    ...dir,
    record,
    present,
    gitFiles: Object.entries(GIT_FILES).flatMap(([name, text]) =>
      present.includes(name) ? [] : stateFile(dir, name, text),
    ),
    backupDir,
    backups,
    targets,
    local: [
      ...(due.length ? own(DUE, JSON.stringify([...new Set([...parseDue(dueBytes), ...due])]), dueBytes) : []),
      ...own(LOCAL, after.local, localBytes),
    ],
    committed: sameCommitted ? [] : [stateFile(dir, COMMITTED, after.committed, committedBytes)],
  };
}
