// The files that the plans for one target dir change, its record among them.
import { dirname, join, sep } from 'node:path';
import { asBuffer, type NonEmpty } from '@overmodel/text';
import { DUE, formatDue, parseDue, type Due, type Passing } from '../machine/journal';
import type { Instruction } from '../machine/machine';
import { STATE_DIR } from '../machine/target-path';
import { DELETED } from '../observe/locate';
import type { Plan } from '../plan/plan';
import { bytesOf, isBackedUp, isChanged, isWritten, targetsInFile, type Step } from '../plan/step';
import { fileOf, statePath, withoutPrefix } from '../project/app';
import { COMMITTED, haveSameEntries, LOCAL } from '../record/format';
import { hashOf, sameBytes } from '../record/hash';
import { ownedKey, type Owned } from '../record/owned';
import type { StateDir } from '../record/state-dir';
import { privateStateFile, stateFile, type FileChange } from './file-change';
import { recordAfter, type Decided } from './record-after';
import type { DirChanges } from './transaction';

export const GIT_FILES = {
  '.gitignore': `*\n!.gitignore\n!.gitattributes\n!${COMMITTED}\n`,
  '.gitattributes': `${COMMITTED} merge=union\n`,
};

export interface PlannedChanges extends Required<Omit<DirChanges, 'together'>> {
  /** Below `.overmodel/`, if anything is backed up. */
  readonly backupDir: string | undefined;
  /** The targets whose `after` has to run. */
  readonly due: readonly FileChange[];
  readonly local: readonly FileChange[];
  readonly committed: readonly FileChange[];
  readonly tidying: readonly Instruction[];
}

const isInPlace = (step: Step): boolean =>
  step.existing !== undefined && targetsInFile(step).some(({ template }) => template.settings.write === 'in-place');

function targetChange({ output, root }: Plan, step: Step): FileChange {
  const { location, shown, target, existing, access, followsRemoval } = step;
  return {
    location,
    file: fileOf(output.app, shown),
    bytes: bytesOf(step),
    existing,
    keptIn: isInPlace(step) ? join(root, STATE_DIR) : undefined,
    mayBeInPlace: existing !== undefined && target !== undefined,
    executable: targetsInFile(step).some(({ template }) => template.executable),
    followsRemoval,
    ...access,
  };
}

const entry = (of: Owned, content: Uint8Array): Passing => ({ path: ownedKey(of), hash: hashOf(content) });

/** A file that gets shorter in place has the new content with the old one's tail, until it is cut. */
export function tornContent(owned: Owned, bytes: Uint8Array, old: Uint8Array): Passing[] {
  if (bytes.length >= old.length) return [];
  return [{ ...entry(owned, Buffer.concat([bytes, old.subarray(bytes.length)])), length: bytes.length }];
}

/** The contents that a target may have until it is written. */
function passingContents(step: Step): Passing[] {
  const { owned, parts = [], existing } = step;
  const passing = parts.filter(isChanged).map((part) => entry(part.owned, (part.existing ?? DELETED).bytes));
  if (!existing) return passing;
  if (!step.parts || parts.some(({ replacesFile }) => replacesFile)) passing.push(entry(owned, existing.bytes));
  const bytes = bytesOf(step);
  return isInPlace(step) && bytes ? [...passing, ...tornContent(owned, bytes, existing.bytes)] : passing;
}

function tidyingAfter({ action, location, link }: Step, root: string): Instruction[] {
  if (action !== 'remove') return [];
  const emptied = (gone: string): Instruction => ({
    kind: 'remove-empty',
    location: dirname(gone),
    outermost: root + sep,
  });
  return link ? [{ kind: 'remove', location: link }, emptied(location), emptied(link)] : [emptied(location)];
}

function freeBackupDir({ names }: StateDir): string {
  const stamp = `backup/${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
  let name = stamp;
  for (let count = 2; names.includes(name); count++) name = `${stamp}-${count}`;
  return name;
}

function backupOf(state: StateDir, backupDir: string, { output }: Plan, { path, shown, existing }: Step): FileChange {
  const file = statePath(state.app, `${backupDir}/${withoutPrefix(output.app, shown)}`);
  return {
    ...privateStateFile(state, `${backupDir}/${path}`, existing?.bytes),
    file,
    sync: true,
    copyOf: existing?.access,
  };
}

/** `due` are the targets whose `after` has to run once they are written. */
export function changesIn(decided: NonEmpty<Decided>, due: readonly Due[]): PlannedChanges {
  const { record } = decided[0].plan;
  const { state } = record;
  const written = decided.flatMap(({ plan }) => plan.steps.filter(isWritten).map((step) => ({ plan, step })));
  const edited = written.filter(({ step }) => isBackedUp(step) && step.existing);
  const backupDir = edited.length ? freeBackupDir(state) : undefined;
  const after = recordAfter(record, decided);
  const committed = state.files.get(COMMITTED);

  /** These are on the disk itself before a target is replaced. */
  function durable(name: string, text: string): FileChange[] {
    const before = state.files.get(name);
    if (before && sameBytes(before, Buffer.from(text))) return [];
    return [
      { ...privateStateFile(state, name, text), sync: true, syncsFolder: written.some(({ step }) => step.existing) },
    ];
  }

  const lacking = Object.entries(GIT_FILES).filter(([name]) => !state.names.includes(name));
  const isSame = committed !== undefined && haveSameEntries(asBuffer(committed).toString(), after.committed);
  return {
    state,
    setUp: lacking.map(([name, text]) => stateFile(state, name, text)),
    backupDir,
    backups: backupDir ? edited.map(({ plan, step }) => backupOf(state, backupDir, plan, step)) : [],
    targets: written.map(({ plan, step }) => targetChange(plan, step)),
    replacing: written.flatMap(({ step }) => passingContents(step)),
    due: due.length ? durable(DUE, formatDue([...parseDue(state.files.get(DUE)), ...due])) : [],
    local: durable(LOCAL, after.local),
    committed: isSame ? [] : [stateFile(state, COMMITTED, after.committed)],
    tidying: written.flatMap(({ step }) => tidyingAfter(step, state.root)),
  };
}
