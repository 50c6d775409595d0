import { join } from 'node:path';
import { error, shellWord, warning, type Problem } from '@overmodel/text';
import { hasAccess, type Access, type Existing } from '../machine/access';
import type { Obstacle } from '../machine/machine';
import { isInside, pathKey } from '../machine/paths';
import { contentOf } from '../observe/locate';
import type { OnDisk } from '../observe/on-disk';
import { fileOf, type Output } from '../project/app';
import { leftOutProblem } from '../project/left-out';
import { isEdited, judgeDrift } from '../record/drift';
import { hashOf, sameBytes } from '../record/hash';
import { byOwned, labelOfOwned, namesItem, OwnedMap, wholeFile, type Owned } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { inParts, type Target } from '../wanted/target';
import { collision } from '../wanted/targets';
import type { Wanted } from '../wanted/wanted';
import { accessOf, accessOfNew } from './access';
import { adjustmentsFor, type Adjustment } from './adjustments';
import { takenTarget } from './claims';
import { madeDepth, madeKeysIn, orphanStep } from './orphans';
import { actionForDigits, formerlyWhole, liesInWritten } from './part-actions';
import type { Planning } from './planning';
import type { Step } from './step';

/** What apply would do for one output. */
export interface Plan extends Pick<OnDisk, 'root' | 'configDir' | 'accounts' | 'formerApps'> {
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
    madeKeys: madeKeysIn(targets, disk),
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
  if (steps.some(({ action }) => action === 'remove' || action === 'orphan')) problems.push(...disk.leftOutTemplates());
  const adjustments = adjustmentsFor(wanted, steps, disk, problems);
  const { root, configDir, accounts, formerApps } = disk;
  return { output, root, configDir, accounts, formerApps, record, steps, adjustments, problems };
}

function targetStep(planning: Planning, target: Target): Step | undefined {
  const { disk, byLocation, problems } = planning;
  const { path, shown, owned, template } = target;
  const found = disk.files.get(owned);
  if (found?.ok === false) return blockedStep(planning, target, found.error);
  if (!found || isInside(disk.templatesRoot, found.value.location))
    return blockedStep(planning, target, { code: 'unsafe-path', fault: 'lies among the templates' });
  const { location, around, value, depth = 0 } = found.value;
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
    value,
    made: namesItem(owned) ? madeDepth(planning.record.known.get(owned), value ? undefined : depth) : undefined,
    ...(actionForDigits(planning, target, value) ?? actionFor(planning, target, existing, access)),
    ...(!existing && around && formerlyWhole(planning, target, around)),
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
  if (code === 'not-checked-out') return void problems.push(leftOutProblem('target', fileOf(output.app, shown)));
  const hint =
    code === 'unreadable'
      ? 'If another user wrote it, as root in a container does, take it back with chown, or delete it and apply again.'
      : 'Move or delete what is in the way, or rename the template. --prune removes a file that was a target.';
  return void problems.push(
    error(code, `The target ${shown} ${fault}`, { file: template.file, hint: obstacle.hint ?? hint }),
  );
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
  if (sameBytes(existing.bytes, target.bytes) || disk.converted?.has(path))
    return { action: hasAccess(existing, access) ? 'unchanged' : 'update', edited: false };
  const verdict = judgeDrift(record, owned, hashOf(existing.bytes), disk.baselines.get(owned));
  const edited = verdict === 'unrecorded' ? !liesInWritten(planning, owned) : isEdited(verdict);
  const rival = disk.rivals?.get(owned);
  if (rival && !planning.isAccepted(path)) problems.push(takenTarget(target, rival));
  if (!edited || planning.isAccepted(path)) return { action: 'update', edited, reverted: verdict === 'earlier' };
  if (verdict === 'drift') return { action: 'drift', edited, legacy: !record.known.has(owned) };
  const hint = `Apply backs it up and replaces it; --accept ${shellWord(shown)} says that this is meant.`;
  const message = `${labelOfOwned(owned, shown)} exists, but overmodel has no record of writing it`;
  problems.push(warning('unrecorded', message, { file: fileOf(output.app, shown), hint }));
  return { action: 'update', edited };
}
