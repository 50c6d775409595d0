import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  carryOut,
  diskLocator,
  filePathOf,
  isInside,
  isNoTemplate,
  makePlan,
  observe,
  openConfigDir,
  openWorkspace,
  pathFault,
  readRecord,
  realLocation,
  renderTarget,
  sameBytes,
  targetRoot,
  viewOf,
  withPrefix,
  withTargetLock,
  type Access,
  type App,
  type ChosenOutput,
  type Existing,
  type FileChange,
  type Options,
  type Rendering,
  type Target,
  type TemplateFile,
  type Workspace,
} from '@overmodel/core';
import { joinPath } from '@overmodel/model';
import { mayHoldTags } from '@overmodel/render';
import {
  conclude,
  decode,
  error,
  failure,
  isError,
  success,
  type Problem,
  type Report,
  type Result,
} from '@overmodel/text';
import { deletedTags } from './findings';
import { likelyLeaks, secretProblems } from './leaks';
import type { NewTemplate } from './new-template';
import { ownerOf } from './owner';
import { propose, type Adoption } from './propose';

export interface AdoptReport extends Report, Partial<Pick<NewTemplate, 'tagged' | 'untagged'>> {
  readonly path: string;
  /** What happened to the template. */
  readonly action?: 'create' | 'update' | 'unchanged';
  readonly template?: string;
  /** Of the template. */
  readonly diff?: string;
}

export async function adopt(options: Options, given: string, skipValues: boolean): Promise<AdoptReport> {
  const workspace = openWorkspace(options);
  if (workspace.unusable || workspace.problems.some(isError)) return { ...conclude(workspace.problems), path: given };
  const owner = ownerOf(workspace, given);
  if (!owner.ok) return { ...conclude(owner.error), path: given };
  const { output, path } = owner.value;
  const adopted = await withTargetLock(output.app, () => adoptLocked(workspace, output, path, skipValues));
  return adopted.ok ? adopted.value : { ...conclude([adopted.error]), path };
}

/** Why a path cannot be a target's. It completes "This file …". */
function faultOf(
  { project: { projectFile = '' }, catalog }: Workspace,
  { cwd, targetDir, configDir }: App,
  path: string,
): string | undefined {
  const location = resolve(cwd, targetDir, path);
  const inputs = [projectFile, ...catalog.layers.map(({ file }) => file)].map((file) => resolve(cwd, file));
  if (inputs.includes(location) || isInside(resolve(cwd, configDir, 'files'), location))
    return 'is one that overmodel reads';
  if (path.split('/').some((name) => isNoTemplate(name) || name === '.gitkeep'))
    return 'has a name that no template can have';
  if (mayHoldTags(path)) return 'has a name that would be read as a tag';
  return pathFault(path) && `has a path that ${pathFault(path)}`;
}

function readAdoptable(workspace: Workspace, app: App, path: string): Result<Existing, string> {
  const fault = faultOf(workspace, app, path);
  if (fault) return failure(fault);
  const found = diskLocator(targetRoot(app)).file(path);
  if (!found.ok) return failure(found.error.fault);
  return found.value.existing ? success(found.value.existing) : failure('does not exist');
}

function adoptLocked(workspace: Workspace, output: ChosenOutput, path: string, skipValues: boolean): AdoptReport {
  const { app } = output;
  const { project, files } = workspace;
  const refuse = (problems: readonly Problem[]): AdoptReport => ({
    ...conclude(problems),
    path: withPrefix(app, path),
  });
  const file = joinPath(app.targetDir, path);
  const found = readAdoptable(workspace, app, path);
  if (!found.ok)
    return refuse([
      error('not-adoptable', `This file ${found.error}`, { file, hint: 'Give the path of a file in the target dir.' }),
    ]);
  const record = readRecord(app);
  const opened = openConfigDir(files, app);
  // The first file that an application adopts makes its config dir.
  const config = { ...opened, problems: opened.problems.filter(({ code }) => code !== 'missing-config-dir') };
  if ([...record.problems, ...config.problems].some(isError)) return refuse([...record.problems, ...config.problems]);

  const adoption: Adoption = { workspace, output, config, record, path, file, existing: found.value, skipValues };
  const proposal = propose(adoption);
  if (!proposal.ok) return refuse(proposal.error);
  const { rendering, before, after, shown, left, expected, mentions } = proposal.value;
  const problems: Problem[] = [];
  const target = renderTarget(rendering, { template: after, member: proposal.value.member }, { path, shown }, problems);
  if (!target || !sameBytes(target.bytes, expected)) {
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
  const leaks = secretProblems(oldText ?? '', newText ?? '', file, decode(found.value.bytes)?.text ?? '', [
    rendering.model,
    workspace.union(),
  ]);
  if (leaks.length) return refuse(leaks);
  const notices =
    before?.content && after.content
      ? deletedTags(
          before.content.template,
          after.content.template,
          left.filter(({ code }) => code === 'dropped-tag'),
        )
      : [];
  notices.push(...likelyLeaks(oldText ?? '', newText ?? '', after.file));
  if (
    !conclude(
      left.filter((problem) => !isError(problem)),
      project,
      { shown: notices },
    ).ok
  )
    return { ...conclude(left, project, { shown: notices }), path };

  const same = before && sameBytes(before.bytes, after.bytes);
  const failures = save(adoption, rendering, target, before, same ? undefined : after);
  if (failures.length) return refuse(failures);
  const diff =
    same || !before
      ? undefined
      : workspace.maskFor(rendering.model).diff(after.file, { text: oldText }, { text: newText });
  return {
    ...conclude(left, project, { shown: notices }),
    ...mentions,
    path: shown,
    action: same ? 'unchanged' : before ? 'update' : 'create',
    template: after.file,
    diff,
  };
}

/** Writes the template, and records the file as written from it, as one change. */
function save(
  { workspace: { project }, record, path, existing }: Adoption,
  rendering: Rendering,
  target: Target,
  before: TemplateFile | undefined,
  after: TemplateFile | undefined,
): readonly Problem[] {
  const wanted = { ...rendering.wanted, targets: [target], folders: [] };
  const plan = makePlan(wanted, record, observe({ ...rendering, wanted }, record));
  const steps = plan.steps
    .filter((step) => filePathOf(step.path) === path && (step.target || step.action === 'forget'))
    .map((step) => ({ ...step, action: 'unchanged' as const }));
  const alongside = after
    ? [{ ...templateChange(project.cwd, before, after), ...(!before && privateModeOf(existing)) }]
    : [];
  const git = viewOf(
    plan.output.app,
    steps.slice(0, 1).map(({ location }) => ({ target, location })),
    project.env,
  ).targets;
  return carryOut([{ plan: { ...plan, steps, adjustments: [], partial: true }, git }], { alongside }).problems;
}

/** A private file gets a private template, which makes private targets. */
function privateModeOf({ access }: Existing): Access | undefined {
  return access && (access.mode & 0o044) === 0 ? { mode: access.mode & 0o700 } : undefined;
}

function templateChange(
  cwd: string,
  before: TemplateFile | undefined,
  { file, bytes, executable }: TemplateFile,
): FileChange {
  const location = realLocation(resolve(cwd, file));
  const existing = before && existsSync(location) ? { bytes: before.bytes, access: statSync(location) } : undefined;
  return { location, file, bytes, existing, executable };
}
