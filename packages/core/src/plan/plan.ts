import { join } from 'node:path';
import { error, shellWord, warning, type Problem } from '@overmodel/text';
import { hasAccess, type Access, type Existing } from '../machine/access';
import type { Obstacle } from '../machine/machine';
import { isInside, pathKey } from '../machine/paths';
import { contentOf } from '../observe/locate';
import type { OnDisk } from '../observe/on-disk';
import { fileOf, isOwnEntry, withPrefix, type Output } from '../project/app';
import { isEdited, judgeDrift } from '../record/drift';
import { hashOf, sameBytes } from '../record/hash';
import { byOwned, isPart, labelOfOwned, OwnedMap, wholeFile, type Owned } from '../record/owned';
import { originOf, type Known, type TargetRecord } from '../record/record';
import { inParts, type Target } from '../wanted/target';
import { collision } from '../wanted/targets';
import type { Wanted } from '../wanted/wanted';
import { accessOf, accessOfNew } from './access';
import { adjustmentsFor, type Adjustment } from './adjustments';
import type { Step } from './step';

/** What apply would do for one output. */
export interface Plan extends Pick<OnDisk, 'root' | 'configDir' | 'accounts'> {
  readonly output: Output;
  readonly record: TargetRecord;
  readonly steps: readonly Step[];
  readonly adjustments: readonly Adjustment[];
  /** It covers only some targets, so its rules do not become those of the last apply. */
  readonly partial?: boolean;
  /** Drift is not among them: it is a step. */
  readonly problems: readonly Problem[];
}

export interface Choices {
  /** Paths or globs of targets whose hand edits may be replaced, after a backup. */
  readonly accept?: readonly string[];
  readonly acceptAll?: boolean;
  /** Removes recorded targets that no template makes now. */
  readonly prune?: boolean;
}

interface Planning {
  readonly output: Output;
  /** Whether another output of the run answers for this file. */
  isTaken(location: string, owned: Owned): boolean;
  /** Whether a template makes it, or would if it rendered. */
  isMade(owned: Owned): boolean;

  readonly record: TargetRecord;
  readonly disk: OnDisk;
  readonly prune: boolean;
  isAccepted(path: string): boolean;
  /** The targets planned so far, by the file that each is. */
  readonly byLocation: Map<string, Target>;
  readonly problems: Problem[];
}

/** Compares what is wanted, what was written and what is there. It looks at nothing else, and changes nothing. `accept` holds exact paths. */
export function makePlan(
  wanted: Wanted,
  record: TargetRecord,
  disk: OnDisk,
  choices: Choices = {},
  isTaken: Planning['isTaken'] = () => false,
): Plan {
  const { output, failed } = wanted;
  const targets = inParts(wanted.targets);
  const { accept = [], acceptAll = false, prune = false } = choices;
  const problems: Problem[] = [];
  const accepted = new Set(accept);
  const isAccepted = (path: string): boolean => acceptAll || accepted.has(path);
  const made = new OwnedMap(targets.map((target) => [target.owned, target]));
  const isMade = (owned: Owned): boolean => made.has(owned) || failed.includes(owned.path);
  const planning: Planning = {
    output,
    isTaken,
    isMade,
    record,
    disk,
    prune,
    isAccepted,
    byLocation: new Map(),
    problems,
  };
  const steps = [
    ...targets.flatMap((target) => targetStep(planning, target) ?? []),
    ...[...record.known].flatMap(([owned, known]) => orphanStep(planning, owned, known) ?? []),
  ].sort(byOwned);
  const adjustments = adjustmentsFor(wanted, steps, disk, problems);
  const { root, configDir, accounts } = disk;
  return { output, root, configDir, accounts, record, steps, adjustments, problems };
}

function targetStep(planning: Planning, target: Target): Step | undefined {
  const { disk, byLocation, problems } = planning;
  const { path, shown, owned, template } = target;
  const found = disk.files.get(owned);
  if (found?.ok === false) return blockedStep(planning, target, found.error);
  if (!found || isInside(disk.templatesRoot, found.value.location))
    return blockedStep(planning, target, { code: 'unsafe-path', fault: 'lies among the templates' });
  const { location, around } = found.value;
  const existing = contentOf(owned, found.value, planning.record);
  const rival = byLocation.get(pathKey(location));
  if (rival && !(rival.partOf && target.partOf))
    problems.push(collision(template, rival.template, 'make one file, through a symlink'));
  byLocation.set(pathKey(location), target);
  const asked = accessOf(template, disk, problems);
  const access = (existing ?? around) ? asked : accessOfNew(target.partOf?.whole ?? target, asked, disk);
  return {
    path,
    shown,
    owned,
    target,
    access,
    location,
    existing,
    around,
    ...actionFor(planning, target, existing, access),
  };
}

/** There is one only if this plan clears the way. */
function blockedStep(planning: Planning, target: Target, obstacle: Obstacle): Step | undefined {
  const { output, disk, problems } = planning;
  const { path, shown, owned, template } = target;
  const location = locationOncePruned(planning, path, obstacle);
  if (location) {
    const access = accessOfNew(target, accessOf(template, disk, problems), disk);
    const action = { action: 'create', edited: false, followsRemoval: true } as const;
    return { path, shown, owned, target, access, location, existing: undefined, ...action };
  }
  const { code, fault, line } = obstacle;
  if (line) {
    const hint = 'Mend it by hand. It was left as it is.';
    return void problems.push(error(code, `This file ${fault}`, { file: fileOf(output.app, shown), line, hint }));
  }
  const hint =
    code === 'unreadable'
      ? 'If another user wrote it, as root in a container does, take it back with chown, or delete it and apply again.'
      : 'Move or delete what is in the way, or rename the template. --prune removes a file that was a target.';
  return void problems.push(error(code, `The target ${shown} ${fault}`, { file: template.file, hint }));
}

/** Where a target goes, if all that is in its way is a file that this plan removes. */
function locationOncePruned(planning: Planning, path: string, { file = '' }: Obstacle): string | undefined {
  const known = planning.record.known.get(wholeFile(file));
  const step = known && orphanStep(planning, wholeFile(file), known);
  return step?.action === 'remove' && !step.link ? join(step.location, path.slice(file.length)) : undefined;
}

function actionFor(
  planning: Planning,
  target: Target,
  existing: Existing | undefined,
  access: Access | undefined,
): Pick<Step, 'action' | 'edited' | 'reverted' | 'legacy'> {
  const { output, record, disk, problems } = planning;
  const { path, shown, owned, template } = target;
  if (!existing) return { action: 'create', edited: false };
  if (template.settings.overwrite === false) return { action: 'keep', edited: false };
  if (sameBytes(existing.bytes, target.bytes))
    return { action: hasAccess(existing, access) ? 'unchanged' : 'update', edited: false };
  const verdict = judgeDrift(record, owned, hashOf(existing.bytes), disk.baselines.get(owned));
  const edited = isEdited(verdict);
  const rival = disk.rivals?.get(owned);
  if (rival && !planning.isAccepted(path)) problems.push(takenTarget(target, rival));
  if (!edited || planning.isAccepted(path)) return { action: 'update', edited, reverted: verdict === 'earlier' };
  if (verdict === 'drift') return { action: 'drift', edited, legacy: !record.known.has(owned) };
  const hint = `Apply backs it up and replaces it; --accept ${shellWord(shown)} says that this is meant.`;
  const message = `${labelOfOwned(owned, shown)} exists, but overmodel has no record of writing it`;
  problems.push(warning('unrecorded', message, { file: fileOf(output.app, shown), hint }));
  return { action: 'update', edited };
}

export function takenTarget({ owned, shown, template }: Target, rival: string): Problem {
  const hint = `Remove or rename one of the two templates. If the target is to change hands, apply with --accept ${shellWord(shown)}.`;
  return warning('taken-target', `${labelOfOwned(owned, shown)} is also made by ${rival}`, {
    file: template.file,
    hint,
  });
}

/** For something recorded that no template makes. */
function orphanStep(planning: Planning, owned: Owned, known: Known): Step | undefined {
  if (planning.isMade(owned)) return undefined;
  const { output, record, disk, prune, isAccepted } = planning;
  const { path } = owned;
  const found = disk.files.get(owned);
  if (!found || (!found.ok && found.error.code !== 'blocked-path')) return undefined;
  // A folder in its place means that the file is gone.
  const located = found.ok ? found.value : { location: join(disk.root, path), existing: undefined };
  const { location, existing } = located;
  const verdict = existing ? judgeDrift(record, owned, hashOf(existing.bytes), disk.baselines.get(owned)) : 'ours';
  const shown = withPrefix(output.app, known.local?.shown ?? path);
  const step = { ...located, path, shown, owned, target: undefined, reverted: verdict === 'earlier' };
  const edited = isEdited(verdict);
  if (!isOwnEntry(output, disk.configDir, originOf(known))) return { ...step, action: 'other', edited };
  if (!existing || isMadeOtherwise(planning, location, owned)) return { ...step, action: 'forget', edited: false };
  return { ...step, action: prune && (!edited || isAccepted(path)) ? 'remove' : 'orphan', edited };
}

/**
 * Under another spelling or through a symlink, it may be the very file that a template makes now. A part is left
 * over even if other parts of its file are made.
 */
function isMadeOtherwise({ byLocation, isTaken }: Planning, location: string, owned: Owned): boolean {
  const maker = byLocation.get(pathKey(location));
  if (maker && !(isPart(maker.owned) && isPart(owned))) return true;
  return isTaken(location, owned);
}
