import { joinPath, type Model } from '@overmodel/model';
import { compile, decode, encode, error, formatOf, isError, type Problem } from '@overmodel/render';
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { realLocation, relativePath } from '../../paths';
import { diskLocator, type Existing } from '../../plan/on-disk';
import { makePlan, recordedConfigDir, targetRoot, type Wanted } from '../../plan/plan';
import { wantedFrom } from '../../plan/wanted';
import { labelOf, openModel, rulesFrom, ruleTexts, type Workspace } from '../../project/workspace';
import { hashOf, sameBytes } from '../../record/hash';
import { isRecorded, readRecord, recordedRules, type TargetRecord } from '../../record/record';
import { conclude, type Report } from '../../report';
import { openConfigDir, templateFile, type ConfigDir, type TemplateFile } from '../../templates/config-dir';
import { readFileSettings } from '../../templates/file-settings';
import { pathFault } from '../../templates/target-path';
import { renderTarget, type Target } from '../../templates/targets';
import { carryOut, locked } from '../../write/carry-out';
import { conflictProblem, secretProblems, valueEditProblem } from './findings';
import { mergeEdits } from './merge';
import { templateFor } from './new-template';

export interface AdoptReport extends Report {
  readonly path: string;
  /** What happened to the template. */
  readonly action?: 'create' | 'update' | 'unchanged';
  readonly template?: string;
  /** Of the template. */
  readonly diff?: string;
}

/** The file to adopt. */
interface Subject {
  readonly workspace: Workspace;
  readonly config: ConfigDir;
  readonly record: TargetRecord;
  readonly path: string;
  readonly file: string;
  readonly existing: Existing;
  readonly skipValues: boolean;
}

/** A template to write, and the bytes that it has to render. */
interface Proposal {
  readonly wanted: Wanted;
  readonly before: TemplateFile | undefined;
  readonly after: TemplateFile;
  readonly shown: string;
  readonly expected: Uint8Array;
  /** Edited values, which leave the target drifted. */
  readonly left: readonly Problem[];
}

export async function adopt(workspace: Workspace, given: string, skipValues: boolean): Promise<AdoptReport> {
  const { project } = workspace;
  const fromCwd = resolve(project.cwd, given.replaceAll('\\', '/'));
  const targetDir = resolve(project.cwd, project.targetDir);
  const path = relativePath(
    targetDir,
    existsSync(fromCwd) && !pathFault(relativePath(targetDir, fromCwd))
      ? fromCwd
      : resolve(targetDir, given.replaceAll('\\', '/')),
  );
  if (workspace.unusable || workspace.problems.some(isError)) return { ...conclude(workspace.problems), path };
  const result = await locked(project, () => adoptLocked(workspace, path, skipValues));
  return 'ok' in result ? result : { ...conclude([result]), path };
}

function adoptLocked(workspace: Workspace, path: string, skipValues: boolean): AdoptReport {
  const { project, files } = workspace;
  const refuse = (problems: readonly Problem[]): AdoptReport => ({ ...conclude(problems), path });
  const file = joinPath(project.targetDir, path);
  const fault = pathFault(path);
  const found = fault ? { fault: `has a path that ${fault}` } : diskLocator(targetRoot(project)).file(path);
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
  const leaks = secretProblems(
    oldText ?? '',
    newText ?? '',
    file,
    decode(found.existing.bytes)?.text ?? '',
    wanted.model,
  );
  if (leaks.length) return refuse(leaks);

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

/** The base is what the recorded rules render, and it has to be what was written: otherwise edits cannot be told from changes to the model. */
function propose(subject: Subject): Proposal | Problem[] {
  const { workspace, config, record, path, file, existing } = subject;
  const known = record.known.get(path);
  const last = record.applied.find(({ configDir }) => configDir === recordedConfigDir(workspace.project))?.rules;
  const recorded = known ? recordedRules(known) : last && !workspace.project.given.length ? [last] : [];
  const given = recorded.length && !workspace.project.given.length ? undefined : openModel(workspace);
  const models = [
    ...recorded.map((rules) => workspace.modelFor(rulesFrom(rules))),
    ...(given?.model ? [given.model] : []),
  ];
  if (!models.length) return given!.problems;

  const refusals: Problem[] = [];
  for (const model of models) {
    if (model.problems.some(isError)) return [...model.problems];
    const wanted = wantedFrom(workspace, model, config);
    const target = wanted.targets.find((one) => one.path === path);
    if (wanted.failed.includes(path)) return [...wanted.problems];
    if (!target) continue;
    if (isRecorded(record, path, target.hash) || target.hash === hashOf(existing.bytes))
      return proposeMerge(subject, wanted, target);
    const message = known
      ? `The model or the template has changed since this file was written for ${labelOf(ruleTexts(model.rules))}, so its hand edits cannot be told apart`
      : 'This file has a template, but no record of being written from it, so its hand edits cannot be told apart';
    refusals.push(
      error('no-base', message, {
        file,
        hint: `Undo that change and adopt first, or see \`overmodel diff\` and edit ${target.template.file} by hand.`,
      }),
    );
  }
  if (refusals.length) return refusals.slice(0, 1);
  const clash = config.templates.find((template) => template.path === path);
  if (clash)
    return [
      error('not-adoptable', `${clash.file} exists, but is not written under these rules`, {
        file,
        hint: 'Give the rules under which it is.',
      }),
    ];
  return proposeNew(subject, models.at(-1)!);
}

function proposeNew({ workspace, config, path, existing }: Subject, model: Model): Proposal {
  const { files } = workspace;
  const settings = readFileSettings(files, joinPath(config.dir, 'files.yaml'), [path], []).get(path) ?? {};
  const decoded = decode(existing.bytes);
  const text =
    decoded &&
    templateFor(decoded.text, model, settings.format ?? formatOf(path, decoded.text), settings.syntax ?? 'both');
  const bytes = decoded ? encode(text!, decoded.encoding) : existing.bytes;
  const after = templateFile(
    path,
    joinPath(config.dir, `files/${path}`),
    bytes,
    settings,
    Boolean((existing.stats?.mode ?? 0) & 0o100),
  );
  return {
    wanted: wantedFrom(workspace, model, config),
    before: undefined,
    after,
    shown: path,
    expected: existing.bytes,
    left: [],
  };
}

function proposeMerge(subject: Subject, wanted: Wanted, target: Target): Proposal | Problem[] {
  const { workspace, config, file, existing, skipValues } = subject;
  const { template: before, shown } = target;
  const { settings } = before;
  const proposal = (bytes: Uint8Array, expected: Uint8Array, left: Problem[]): Proposal => {
    return {
      wanted,
      before,
      after: templateFile(before.path, before.file, bytes, settings, before.executable),
      shown,
      expected,
      left,
    };
  };
  const edited = decode(existing.bytes);
  if (!edited || !before.content) {
    if (!before.content?.template.tags.length) return proposal(existing.bytes, existing.bytes, []);
    return [error('adopt-conflict', 'This file is no longer text, but its template has tags', { file })];
  }

  // An editor that saved the file with other line ends has changed every line, and the template follows it.
  const { text: old } = before.content.template;
  const crlf = (text: string): boolean | undefined =>
    !text.includes('\n') ? undefined : !text.includes('\r\n') ? false : /(?<!\r)\n/.test(text) ? undefined : true;
  const converts = crlf(edited.text) !== undefined && crlf(old) === !crlf(edited.text);
  const template = compile(
    before.file,
    converts ? old.replace(/\r?\n/g, crlf(edited.text) ? '\r\n' : '\n') : old,
    settings.syntax,
  );
  const base = renderTarget(
    config,
    { ...before, content: { template, encoding: edited.encoding } },
    target,
    wanted.model,
    [],
  );
  if (!base)
    return [
      error('adopt-conflict', `The template cannot be rendered in this file's encoding, ${edited.encoding.name}`, {
        file,
      }),
    ];

  const format = settings.format ?? formatOf(target.path, old);
  const merge = mergeEdits(
    template,
    base.rendered!(),
    edited.text,
    settings.syntax ?? 'both',
    format === 'text' || format === 'shell',
  );
  const mask = workspace.maskFor(wanted.model);
  const left = merge.valueEdits.map((edit) => valueEditProblem(edit, file, wanted.model, mask));
  if (merge.conflicts.length || (left.length && !skipValues))
    return [...left, ...merge.conflicts.map((conflict) => conflictProblem(conflict, file))];
  return proposal(encode(merge.text, edited.encoding), encode(merge.expected, edited.encoding), left);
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
