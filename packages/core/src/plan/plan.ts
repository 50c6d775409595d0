import { join } from 'node:path';
import { byCodePoint, error, shellWord, warning, type Problem } from '@overmodel/text';
import { hasAccess, type Access, type Existing } from '../machine/access';
import { isInside, pathKey } from '../machine/paths';
import type { Located, Obstacle, OnDisk } from '../observe/on-disk';
import { fileOf, isOwnEntry, withPrefix, type Output } from '../project/app';
import { isEdited, judgeDrift } from '../record/drift';
import { hashOf, sameBytes } from '../record/hash';
import { filePathOf, isPartPath, labelOfPart } from '../record/owned';
import type { Known, TargetRecord } from '../record/record';
import { inParts, type Target } from '../wanted/target';
import { collision } from '../wanted/targets';
import type { Wanted } from '../wanted/wanted';
import { accessOf, accessOfNew } from './access';
import { adjustmentsFor, type Adjustment } from './adjustments';
import { contentOf } from './part-content';
import type { Step } from './step';

/** What apply would do for one output. */
export interface Plan extends Pick<OnDisk, 'root' | 'configDir'> {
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
  isTaken(location: string, path: string): boolean;
  /** The paths that templates make, or would if they rendered. */
  readonly made: ReadonlySet<string>;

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
  const isAccepted = (path: string): boolean => acceptAll || accepted.has(filePathOf(path));
  const made = new Set([...targets.map(({ path }) => path), ...failed]);
  const planning: Planning = {
    output,
    isTaken,
    made,
    record,
    disk,
    prune,
    isAccepted,
    byLocation: new Map(),
    problems,
  };
  const steps = [
    ...targets.flatMap((target) => targetStep(planning, target) ?? []),
    ...[...record.known].flatMap(([path, known]) =>
      made.has(path) || failed.includes(filePathOf(path)) ? [] : (orphanStep(planning, path, known) ?? []),
    ),
  ].sort((a, b) => byCodePoint(a.path, b.path));
  const adjustments = adjustmentsFor(wanted, steps, disk, problems);
  return { output, root: disk.root, configDir: disk.configDir, record, steps, adjustments, problems };
}

function targetStep(planning: Planning, target: Target): Step | undefined {
  const { disk, byLocation, problems } = planning;
  const { path, shown, template } = target;
  const found = disk.files.get(path);
  const freed = found?.ok === false ? locationOncePruned(planning, path, found.error) : undefined;
  if (freed) {
    const access = accessOfNew(target, accessOf(template, disk, problems), disk);
    return {
      path,
      shown,
      target,
      access,
      location: freed,
      existing: undefined,
      action: 'create',
      edited: false,
      followsRemoval: true,
    };
  }
  if (found?.ok === false && found.error.line) {
    const place = { file: fileOf(planning.output.app, shown), line: found.error.line };
    return void problems.push(
      error(found.error.code, `This file ${found.error.fault}`, {
        ...place,
        hint: 'Mend it by hand. It was left as it is.',
      }),
    );
  }
  if (!found?.ok || isInside(disk.templatesRoot, found.value.location)) {
    const { code, fault }: Obstacle =
      found?.ok === false ? found.error : { code: 'unsafe-path', fault: 'lies among the templates' };
    const hint = 'Move or delete what is in the way, or rename the template. --prune removes a file that was a target.';
    return void problems.push(error(code, `The target ${shown} ${fault}`, { file: template.file, hint }));
  }
  const { location, around } = found.value;
  const existing = target.partOf ? contentOf(path, found.value, planning.record) : found.value.existing;
  const rival = byLocation.get(pathKey(location));
  if (rival && !(rival.partOf && target.partOf))
    problems.push(collision(template, rival.template, 'make one file, through a symlink'));
  byLocation.set(pathKey(location), target);
  const asked = accessOf(template, disk, problems);
  const access = (existing ?? around) ? asked : accessOfNew(target.partOf?.whole ?? target, asked, disk);
  return { path, shown, target, access, location, existing, around, ...actionFor(planning, target, existing, access) };
}

/** Where a target goes, if all that is in its way is a file that this plan removes. */
function locationOncePruned(planning: Planning, path: string, { file = '' }: Obstacle): string | undefined {
  const known = planning.made.has(file) ? undefined : planning.record.known.get(file);
  const step = known && orphanStep(planning, file, known);
  return step?.action === 'remove' && !step.link ? join(step.location, path.slice(file.length)) : undefined;
}

function actionFor(
  planning: Planning,
  target: Target,
  existing: Existing | undefined,
  access: Access | undefined,
): Pick<Step, 'action' | 'edited' | 'reverted' | 'legacy'> {
  const { output, record, disk, problems } = planning;
  const { path, shown, template } = target;
  if (!existing) return { action: 'create', edited: false };
  if (template.settings.overwrite === false) return { action: 'keep', edited: false };
  if (sameBytes(existing.bytes, target.bytes))
    return { action: hasAccess(existing, access) ? 'unchanged' : 'update', edited: false };
  const verdict = judgeDrift(record, path, hashOf(existing.bytes), disk.baselines.get(path));
  const edited = isEdited(verdict);
  const rival = disk.rivals?.get(path);
  if (rival && !planning.isAccepted(path)) problems.push(takenTarget(target, rival));
  if (!edited || planning.isAccepted(path)) return { action: 'update', edited, reverted: verdict === 'earlier' };
  if (verdict === 'drift') return { action: 'drift', edited, legacy: !record.known.has(path) };
  const hint = `Apply backs it up and replaces it; --accept ${shellWord(shown)} says that this is meant.`;
  problems.push(
    warning(
      'unrecorded',
      `${target.partOf ? `${labelOfPart(path)} in ` : ''}${shown} exists, but overmodel has no record of writing it`,
      {
        file: fileOf(output.app, shown),
        hint,
      },
    ),
  );
  return { action: 'update', edited };
}

export function takenTarget({ path, shown, template, partOf }: Target, rival: string): Problem {
  const hint = `Remove or rename one of the two templates. If the target is to change hands, apply with --accept ${shellWord(shown)}.`;
  return warning('taken-target', `${partOf ? `${labelOfPart(path)} in ` : ''}${shown} is also made by ${rival}`, {
    file: template.file,
    hint,
  });
}

function orphanStep(
  { output, record, disk, byLocation, prune, isAccepted, isTaken }: Planning,
  path: string,
  known: Known,
): Step | undefined {
  const found = disk.files.get(path);
  if (!found || (!found.ok && found.error.code !== 'blocked-path')) return undefined;
  // A folder in its place means that the file is gone.
  const located: Located = found.ok ? found.value : { location: join(disk.root, path), existing: undefined };
  const { location, existing } = located;
  const verdict = existing ? judgeDrift(record, path, hashOf(existing.bytes), disk.baselines.get(path)) : 'ours';
  const step = {
    ...located,
    path,
    shown: withPrefix(output.app, known.local?.shown ?? filePathOf(path)),
    target: undefined,
    reverted: verdict === 'earlier',
  };
  const edited = isEdited(verdict);
  if (!isOwnEntry(output, disk.configDir, known.local ?? known.committed[0]))
    return { ...step, action: 'other', edited };
  // Under another spelling or through a symlink, it may be the very file that a template makes now.
  // A part is left over even if other parts of its file are made.
  const maker = byLocation.get(pathKey(location));
  if (!existing || (maker && !(maker.partOf && isPartPath(path))) || isTaken(location, path))
    return { ...step, action: 'forget', edited: false };
  return { ...step, action: prune && (!edited || isAccepted(path)) ? 'remove' : 'orphan', edited };
}
