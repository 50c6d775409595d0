import { joinPath } from '@overmodel/model';
import { decode, error, isError, mayHoldTags, type Problem } from '@overmodel/render';
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isInside, realLocation, relativePath } from '../../paths';
import { diskLocator } from '../../plan/on-disk';
import { makePlan, targetRoot } from '../../plan/plan';
import type { Wanted } from '../../plan/wanted';
import type { Workspace } from '../../project/workspace';
import { sameBytes } from '../../record/hash';
import { readRecord } from '../../record/record';
import { conclude, type Report } from '../../report';
import { isNoTemplate, openConfigDir, type TemplateFile } from '../../templates/config-dir';
import { pathFault } from '../../templates/target-path';
import { renderTarget, type Target } from '../../templates/targets';
import { carryOut } from '../../write/carry-out';
import { locked } from '../../write/locked';
import { secretProblems } from './findings';
import { propose, type Subject } from './propose';

export interface AdoptReport extends Report {
  readonly path: string;
  /** What happened to the template. */
  readonly action?: 'create' | 'update' | 'unchanged';
  readonly template?: string;
  /** Of the template. */
  readonly diff?: string;
}

export async function adopt(workspace: Workspace, given: string, skipValues: boolean): Promise<AdoptReport> {
  const { project } = workspace;
  const targetDir = resolve(project.cwd, project.targetDir);
  // As for --accept: from the target dir, which is how messages spell it, or else from the current folder.
  const locations = [targetDir, project.cwd].map((from) => resolve(from, given.replaceAll('\\', '/')));
  const path = relativePath(
    targetDir,
    locations.find((location) => isInside(targetDir, location) && existsSync(location)) ?? locations[0]!,
  );
  if (workspace.unusable || workspace.problems.some(isError)) return { ...conclude(workspace.problems), path };
  const result = await locked(project, () => adoptLocked(workspace, path, skipValues));
  return 'ok' in result ? result : { ...conclude([result]), path };
}

/** Why a path cannot be a target's. It completes "This file …". */
function faultOf({ project, catalog }: Workspace, path: string): string | undefined {
  const { cwd, targetDir, projectFile = '', configDirs } = project;
  const location = resolve(cwd, targetDir, path);
  const inputs = [projectFile, ...catalog.layers.map(({ file }) => file)].map((file) => resolve(cwd, file));
  if (inputs.includes(location) || isInside(resolve(cwd, configDirs[0]!, 'files'), location))
    return 'is one that overmodel reads';
  if (path.split('/').some((name) => isNoTemplate(name) || name === '.gitkeep'))
    return 'has a name that no template can have';
  if (mayHoldTags(path)) return 'has a name that would be read as a tag';
  return pathFault(path) && `has a path that ${pathFault(path)}`;
}

function adoptLocked(workspace: Workspace, path: string, skipValues: boolean): AdoptReport {
  const { project, files } = workspace;
  const refuse = (problems: readonly Problem[]): AdoptReport => ({ ...conclude(problems), path });
  const file = joinPath(project.targetDir, path);
  const fault = faultOf(workspace, path);
  const found = fault ? { fault } : diskLocator(targetRoot(project)).file(path);
  if ('fault' in found || !found.existing) {
    return refuse([
      error('not-adoptable', `This file ${'fault' in found ? found.fault : 'does not exist'}`, {
        file,
        hint: 'Give the path of a file in the target dir.',
      }),
    ]);
  }
  const record = readRecord(project);
  const opened = openConfigDir(files, project.configDirs[0]!);
  // The first file that an application adopts makes its config dir.
  const config = { ...opened, problems: opened.problems.filter(({ code }) => code !== 'missing-config-dir') };
  if ([...record.problems, ...config.problems].some(isError)) return refuse([...record.problems, ...config.problems]);

  const subject: Subject = { workspace, config, record, path, file, existing: found.existing, skipValues };
  const proposal = propose(subject);
  if (Array.isArray(proposal)) return refuse(proposal);
  const { wanted, before, after, shown, left } = proposal;
  const problems: Problem[] = [];
  const target = renderTarget(config, after, { path, shown }, wanted.model, problems);
  if (!target || !sameBytes(target.bytes, proposal.expected)) {
    const hint = `Make the edit by hand in ${after.file}, then apply.`;
    return refuse([
      error('adopt-conflict', 'With these edits, the template would not render this file exactly', {
        file,
        hint,
        detail: problems.find(isError)?.message,
      }),
    ]);
  }
  const [oldText, newText] = [before?.content?.template.text, after.content?.template.text];
  const leaks = secretProblems(oldText ?? '', newText ?? '', file, decode(found.existing.bytes)?.text ?? '', [
    wanted.model,
    workspace.union(),
  ]);
  if (leaks.length) return refuse(leaks);
  if (project.strict && left.some((problem) => !isError(problem))) return { ...conclude(left, true), path };

  const same = before && sameBytes(before.bytes, after.bytes);
  const failures = save(subject, wanted, target, before, same ? undefined : after);
  if (failures.length) return refuse(failures);
  const diff =
    same || !before
      ? undefined
      : workspace.maskFor(wanted.model).diff(after.file, { text: oldText }, { text: newText });
  return {
    ...conclude(left),
    path: shown,
    action: same ? 'unchanged' : before ? 'update' : 'create',
    template: after.file,
    diff,
  };
}

/** Writes the template, and records the file as written from it, as one change. */
function save(
  { workspace: { project }, record, path }: Subject,
  wanted: Wanted,
  target: Target,
  before: TemplateFile | undefined,
  after: TemplateFile | undefined,
): readonly Problem[] {
  const location = after && realLocation(resolve(project.cwd, after.file));
  const existing =
    location && before && existsSync(location) ? { bytes: before.bytes, stats: statSync(location) } : undefined;
  const plan = makePlan({ ...wanted, targets: [target], folders: [] }, record);
  const steps = plan.steps
    .filter((step) => step.path === path)
    .map((step) => ({ ...step, action: 'unchanged' as const }));
  const alongside = after
    ? [{ location: location!, file: after.file, bytes: after.bytes, existing, executable: after.executable }]
    : [];
  return carryOut(project, { ...plan, steps, partial: true }, alongside).problems;
}
