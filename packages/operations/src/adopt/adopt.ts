import { resolve } from 'node:path';
import {
  appsToLock,
  baseApp,
  existingFile,
  hashOf,
  isInside,
  isNoTemplate,
  locationToWrite,
  locatorIn,
  makePlan,
  observe,
  openConfigDir,
  openWorkspace,
  pathFault,
  readRecord,
  recordWith,
  renderTarget,
  resolveProject,
  sameBytes,
  surveyorOf,
  takeBackUnfinished,
  viewOf,
  wholeFile,
  withPrefix,
  withTargetLocks,
  type Access,
  type App,
  type ChosenOutput,
  type Existing,
  type FileChange,
  type Options,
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
  shellWord,
  success,
  type Notice,
  type Problem,
  type Report,
  type Result,
} from '@overmodel/text';
import { deletedTags } from './findings';
import { likelyLeaks, oldSecretsInRemarks, secretProblems } from './leaks';
import type { NewTemplate } from './new-template';
import { sharedTemplateNotices } from './other-outputs';
import { ownerOf } from './owner';
import { propose, type Adoption, type Proposal } from './propose';
import { repeatedKeyProblems } from './repeated-keys';
import { respacedNotice } from './respaced';

export interface AdoptReport extends Report, Partial<Pick<NewTemplate, 'tagged' | 'untagged'>> {
  readonly path: string;
  /** What happened to the template. */
  readonly action?: 'create' | 'update' | 'unchanged';
  readonly template?: string;
  /** Of the template. */
  readonly diff?: string;
}

export async function adopt(options: Options, given: string, skipValues: boolean): Promise<AdoptReport> {
  const project = resolveProject(options);
  if (!project.problems.some(isError)) {
    const unfinished = await takeBackUnfinished(project, appsToLock(project));
    if (unfinished.length) return { ...conclude(unfinished), path: given };
  }
  const workspace = openWorkspace(options, project);
  if (workspace.unusable || workspace.problems.some(isError)) return { ...conclude(workspace.problems), path: given };
  const owner = ownerOf(workspace, given);
  if (!owner.ok) return { ...conclude(owner.error), path: given };
  const { output, path } = owner.value;
  const apps = output.app.address ? [baseApp(project), output.app] : [output.app];
  const adopted = await withTargetLocks(apps, () => adoptLocked(workspace, output, path, skipValues));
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
  const found = locatorIn(surveyorOf(app)({ files: [path] }))(wholeFile(path));
  if (!found.ok) return failure(found.error.fault);
  return found.value.existing ? success(found.value.existing) : failure('does not exist');
}

function adoptLocked(workspace: Workspace, output: ChosenOutput, path: string, skipValues: boolean): AdoptReport {
  const { app } = output;
  const refuse = (problems: readonly Problem[]): AdoptReport => ({
    ...conclude(problems),
    path: withPrefix(app, path),
  });
  const file = joinPath(app.targetDir, path);
  const found = readAdoptable(workspace, app, path);
  const hint = 'Give the path of a file in the target dir.';
  if (!found.ok) return refuse([error('not-adoptable', `This file ${found.error}`, { file, hint })]);
  const record = readRecord(app);
  const opened = openConfigDir(workspace.files, app);
  // The first file that an application adopts makes its config dir.
  const config = { ...opened, problems: opened.problems.filter(({ code }) => code !== 'missing-config-dir') };
  if ([...record.problems, ...config.problems].some(isError)) return refuse([...record.problems, ...config.problems]);

  const adoption: Adoption = { workspace, output, config, record, path, file, existing: found.value, skipValues };
  const proposal = propose(adoption);
  if (!proposal.ok) return refuse(proposal.error);
  const target = provenTarget(adoption, proposal.value);
  if (!target.ok) return refuse(target.error);
  const { left, mentions, shown } = proposal.value;
  const isEdit = proposal.value.before && !isUnchanged(proposal.value);
  const ofOthers = isEdit
    ? sharedTemplateNotices(workspace, output, { template: proposal.value.after, member: proposal.value.member })
    : [];
  const notices = { shown: [...noticesOfProposal(proposal.value, adoption), ...ofOthers] };
  const report = conclude(left, workspace.project, notices);
  // Edited values are errors, and do not keep the other edits from being adopted.
  const doubts = left.filter((problem) => !isError(problem));
  if (!conclude(doubts, workspace.project, notices).ok) return { ...report, path };
  const failures = save(adoption, proposal.value, asRecorded(target.value, proposal.value));
  if (failures.length) return refuse(failures);
  return { ...report, ...mentions, path: shown, ...outcomeOf(proposal.value) };
}

const textOfTemplate = (template: TemplateFile | undefined): string | undefined => template?.content?.template.text;

const isUnchanged = ({ before, after }: Proposal): boolean =>
  before !== undefined && sameBytes(before.bytes, after.bytes);

const hasConflictMarkers = (text: string): boolean => /^<{7} /m.test(text) && /^>{7} /m.test(text);

/** What the new template renders, if that is just the file, and the template holds no secret. */
function provenTarget({ workspace, path, file, existing }: Adoption, proposal: Proposal): Result<Target, Problem[]> {
  const { rendering, before, after, member, shown, expected } = proposal;
  const problems: Problem[] = [];
  const target = renderTarget(rendering, { template: after, member }, { path, shown }, problems);
  if (!target || !sameBytes(target.bytes, expected)) {
    const message = 'With these edits, the template would not render this file exactly';
    const hint = `Make the edit by hand in ${after.file}, then apply.`;
    return failure([error('adopt-conflict', message, { file, hint, detail: problems.find(isError)?.message })]);
  }
  const [oldText = '', newText = ''] = [before, after].map(textOfTemplate);
  const edited = decode(existing.bytes)?.text ?? '';
  if (hasConflictMarkers(newText) && !hasConflictMarkers(oldText)) {
    const hint = `Resolve the model and the templates. Then apply with: --accept ${shellWord(shown)}`;
    return failure([error('adopt-conflict', 'This file holds a merge conflict', { file, hint })]);
  }
  const repeated = repeatedKeyProblems(rendering, [before, after], { path, file, member });
  if (repeated.length) return failure(repeated);
  const leaks = secretProblems(oldText, newText, file, edited, [rendering.model, workspace.union()]);
  if (!leaks.length) leaks.push(...oldSecretsInRemarks(oldText, newText, file, edited, workspace.union()));
  return leaks.length ? failure(leaks) : success(target);
}

function noticesOfProposal({ before, after, left, respaced = [] }: Proposal, { file, existing }: Adoption): Notice[] {
  const edited = decode(existing.bytes)?.text ?? '';
  const leaks = likelyLeaks(textOfTemplate(before) ?? '', textOfTemplate(after) ?? '', after.file, edited);
  if (!before?.content || !after.content) return leaks;
  const told = left.filter(({ code }) => code === 'dropped-tag');
  return [
    ...deletedTags(before.content.template, after.content.template, told),
    ...leaks,
    ...respaced.map((list) => respacedNotice(list, file)),
  ];
}

function outcomeOf(proposal: Proposal): Pick<AdoptReport, 'action' | 'template' | 'diff'> {
  const { rendering, before, after } = proposal;
  const template = after.file;
  if (!before) return { action: 'create', template };
  if (isUnchanged(proposal)) return { action: 'unchanged', template };
  const mask = rendering.workspace.maskFor(rendering.model);
  return {
    action: 'update',
    template,
    diff: mask.diff(template, { text: textOfTemplate(before) }, { text: textOfTemplate(after) }),
  };
}

/** A file with a list in another layout is recorded as it is, so that it is stale and no drift. */
function asRecorded(target: Target, { respaced, found, left }: Proposal): Target {
  if (!found || !respaced?.length || left.some(isError)) return target;
  const content = decode(found)?.text.replaceAll('\r\n', '\n') ?? '';
  const parts = target.parts?.map((part) => (part.owned.kind === 'block' ? { ...part, content } : part));
  return { ...target, hash: hashOf(found), parts };
}

/** Writes the template, and records the file as written from it, as one change. */
function save(adoption: Adoption, proposal: Proposal, target: Target): readonly Problem[] {
  const { workspace, record, path } = adoption;
  const { rendering } = proposal;
  const wanted = { ...rendering.wanted, targets: [target], folders: [] };
  const plan = makePlan(wanted, record, observe({ ...rendering, wanted }, record));
  const steps = plan.steps
    .filter((step) => step.path === path && (step.target || step.action === 'forget'))
    .map((step) => ({ ...step, action: 'unchanged' as const }));
  const placed = steps.slice(0, 1).map(({ location }) => ({ target, location }));
  const git = viewOf(plan.output.app, placed, workspace.project.env).targets;
  const templates = isUnchanged(proposal) ? [] : [templateChange(adoption, proposal)];
  return recordWith(workspace.project, { plan: { ...plan, steps, adjustments: [], partial: true }, git }, templates);
}

/** A private file gets a private template, which makes private targets. */
function privateModeOf({ access }: Existing): Access | undefined {
  return access && (access.mode & 0o044) === 0 ? { mode: access.mode & 0o700 } : undefined;
}

function templateChange({ workspace, existing: adopted }: Adoption, { before, after }: Proposal): FileChange {
  const { file, bytes, executable } = after;
  const location = locationToWrite(workspace.files, file);
  if (!before) return { location, file, bytes, executable, existing: undefined, ...privateModeOf(adopted) };
  const found = existingFile(location);
  return { location, file, bytes, executable, existing: found && { ...found, bytes: before.bytes } };
}
