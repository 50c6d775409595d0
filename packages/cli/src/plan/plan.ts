import { byCodePoint, joinPath } from '@overmodel/model';
import { error, warning, type Problem } from '@overmodel/render';
import { resolve, sep } from 'node:path';
import { realLocation, relativePath } from '../paths';
import type { Project } from '../project/project';
import { ruleTexts } from '../project/rule-text';
import { hashOf, sameBytes } from '../record/hash';
import { configDirOf, isRecorded, type Known, type TargetRecord } from '../record/record';
import { shellWord } from '../shell-word';
import { collision, pathKey, type Target } from '../templates/targets';
import { acceptedPaths } from './accept';
import { accessOf, hasAccess, type Access } from './access';
import { legacyCopy, recordedRenders } from './baselines';
import { diskLocator, type Existing, type Locate } from './on-disk';
import type { Wanted } from './wanted';

/**
 * - `keep`: it exists and has `overwrite: false`.
 * - `orphan`: recorded, but no template makes it now. `remove` prunes one, and `forget` drops one that is gone.
 * - `other`: recorded by another config dir.
 */
export type Action = 'create' | 'update' | 'unchanged' | 'drift' | 'keep' | 'orphan' | 'remove' | 'forget' | 'other';

export interface Step {
  readonly path: string;
  readonly shown: string;
  readonly action: Action;
  /** None where no template makes the file. */
  readonly target: Target | undefined;
  readonly location: string;
  readonly existing: Existing | undefined;
  /** The file holds something that overmodel did not write. */
  readonly edited: boolean;
  /** The only sign of drift is a copy that overmodel 1.0.24 kept. */
  readonly legacy?: boolean;
  /** What `files.yaml` asks for. */
  readonly access?: Access;
}

export interface Plan {
  /** The real path of the target dir. */
  readonly root: string;
  /** From the target dir, as the record spells it. */
  readonly configDir: string;
  readonly rules: readonly string[];
  readonly record: TargetRecord;
  readonly steps: readonly Step[];
  /** The empty folders to make. */
  readonly folders: readonly Pick<Step, 'location' | 'shown'>[];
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

export const targetRoot = ({ cwd, targetDir }: Project): string => realLocation(resolve(cwd, targetDir));

export function recordedConfigDir(project: Project, root = targetRoot(project)): string {
  return relativePath(root, realLocation(resolve(project.cwd, project.configDirs[0]!)));
}

/** Compares what is wanted, what was written and what is there. `locate` reads from somewhere other than the disk. */
export function makePlan(wanted: Wanted, record: TargetRecord, choices: Choices = {}, locate?: Locate): Plan {
  const { workspace, config, model, targets } = wanted;
  const { project } = workspace;
  const root = targetRoot(project);
  const configDir = recordedConfigDir(project, root);
  const templatesRoot = realLocation(resolve(project.cwd, config.dir, 'files')) + sep;
  const disk = diskLocator(root);
  const problems: Problem[] = [];
  const steps: Step[] = [];
  const byLocation = new Map<string, Target>();
  const rendersUnder = recordedRenders(wanted);
  const accepted = choices.accept?.length
    ? acceptedPaths(project, choices.accept, allPaths(wanted, record), problems)
    : undefined;
  const isAccepted = (path: string): boolean => choices.acceptAll || (accepted?.has(path) ?? false);
  const placeOf = (shown: string): string => joinPath(project.targetDir, shown);

  function judge(
    target: Target,
    existing: Existing | undefined,
    access: Access | undefined,
  ): Pick<Step, 'action' | 'edited' | 'legacy'> {
    const { path, shown, template } = target;
    if (template.settings.overwrite === false) return { action: existing ? 'keep' : 'create', edited: false };
    if (!existing) return { action: 'create', edited: false };
    if (sameBytes(existing.bytes, target.bytes))
      return { action: hasAccess(existing, access) ? 'unchanged' : 'update', edited: false };
    const hash = hashOf(existing.bytes);
    const known = record.known.get(path);
    const copy = known ? undefined : legacyCopy(wanted, target);
    const isOurs =
      isRecorded(record, path, hash) ||
      (known ? hash === target.hash || rendersUnder(known, path, hash) : copy && hash === hashOf(copy));
    if (isOurs) return { action: 'update', edited: false };
    if (isAccepted(path)) return { action: 'update', edited: true };
    if (known || copy) return { action: 'drift', edited: true, legacy: !known };
    const hint = `Apply backs it up and replaces it; --accept ${shellWord(shown)} says that this is meant.`;
    problems.push(
      warning('unrecorded', `${shown} exists, but overmodel has no record of writing it`, {
        file: placeOf(shown),
        hint,
      }),
    );
    return { action: 'update', edited: true };
  }

  for (const target of targets) {
    const { path, shown, template } = target;
    const found = (locate ?? disk.file)(path);
    if ('fault' in found || found.location.startsWith(templatesRoot)) {
      const { code, fault } = 'fault' in found ? found : { code: 'unsafe-path', fault: 'lies among the templates' };
      problems.push(
        error(code, `The target ${shown} ${fault}`, {
          file: template.file,
          hint: 'Move or delete what is in the way, which --prune does not do, or rename the template.',
        }),
      );
      continue;
    }
    const rival = byLocation.get(pathKey(found.location));
    if (rival) problems.push(collision(template, rival.template, 'make one file, through a symlink'));
    byLocation.set(pathKey(found.location), target);
    const access = accessOf(target, problems);
    steps.push({ path, shown, target, access, ...found, ...judge(target, found.existing, access) });
  }

  function orphanStep(path: string, known: Known): Step | undefined {
    const found = (locate ?? disk.file)(path);
    if ('fault' in found) return undefined;
    const step = { path, shown: known.local?.shown ?? path, target: undefined, ...found };
    const edited = found.existing !== undefined && !isRecorded(record, path, hashOf(found.existing.bytes));
    if (configDirOf(known) !== configDir) return { ...step, action: 'other', edited };
    // Under another spelling or through a symlink, it may be the very file that a template makes now.
    if (!found.existing || byLocation.has(pathKey(found.location))) return { ...step, action: 'forget', edited: false };
    const removes = choices.prune && (!edited || isAccepted(path));
    return { ...step, action: removes ? 'remove' : 'orphan', edited };
  }

  const made = new Set([...targets.map(({ path }) => path), ...wanted.failed]);
  for (const [path, known] of record.known) {
    const step = made.has(path) ? undefined : orphanStep(path, known);
    if (step) steps.push(step);
  }

  const folders = wanted.folders.flatMap(({ path, shown }) => {
    const found = disk.folder(path);
    if ('fault' in found) problems.push(error(found.code, `The folder ${shown} ${found.fault}`));
    return 'fault' in found || found.stats ? [] : { location: found.location, shown };
  });
  steps.sort((a, b) => byCodePoint(a.path, b.path));
  return { root, configDir, rules: ruleTexts(model.rules), record, steps, folders, problems };
}

function allPaths({ targets, failed }: Wanted, { known }: TargetRecord): Map<string, string> {
  return new Map([
    ...[...known].map(([path, { local }]) => [path, local?.shown ?? path] as const),
    ...failed.map((path) => [path, ''] as const),
    ...targets.map(({ path, shown }) => [path, shown] as const),
  ]);
}
