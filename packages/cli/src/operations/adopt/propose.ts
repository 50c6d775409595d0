import { joinPath, type Model } from '@overmodel/model';
import { compile, decode, dottedName, encode, error, formatOf, isError, isTrue, type Problem } from '@overmodel/render';
import { legacyCopy } from '../../plan/baselines';
import type { Existing } from '../../plan/on-disk';
import { recordedConfigDir } from '../../plan/plan';
import { wantedFrom, type Wanted } from '../../plan/wanted';
import { labelOf, rulesFrom, ruleTexts } from '../../project/rule-text';
import { openModel, type Workspace } from '../../project/workspace';
import { hashOf } from '../../record/hash';
import { isRecorded, recordedRules, type TargetRecord } from '../../record/record';
import { settingsFor, templateFile, type ConfigDir, type TemplateFile } from '../../templates/config-dir';
import { renderTarget, type Target } from '../../templates/targets';
import { conflictProblem, droppedTagProblem, valueEditProblem } from './findings';
import { mergeEdits } from './merge';
import { templateFor } from './new-template';

/** The file to adopt. */
export interface Subject {
  readonly workspace: Workspace;
  readonly config: ConfigDir;
  readonly record: TargetRecord;
  readonly path: string;
  readonly file: string;
  readonly existing: Existing;
  readonly skipValues: boolean;
}

/** A template to write, and the bytes that it has to render. */
export interface Proposal {
  readonly wanted: Wanted;
  readonly before: TemplateFile | undefined;
  readonly after: TemplateFile;
  readonly shown: string;
  readonly expected: Uint8Array;
  /** Edited values, which leave the target drifted, and warnings. */
  readonly left: readonly Problem[];
}

/** The base is what the recorded rules render. Unless that is what was written, edits cannot be told from changes to the model. */
export function propose(subject: Subject): Proposal | Problem[] {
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
    const copy = known ? undefined : legacyCopy(wanted, target);
    if (
      isRecorded(record, path, target.hash) ||
      [existing.bytes, copy].some((bytes) => bytes && hashOf(bytes) === target.hash)
    )
      return proposeMerge(subject, wanted, target);
    const message = known
      ? `What this file renders as for ${labelOf(ruleTexts(model.rules))} was never written here, so its hand edits cannot be told apart`
      : 'This file has a template, but no record of being written from it, so its hand edits cannot be told apart';
    refusals.push(
      error('no-base', message, {
        file,
        hint: `That follows a change to the model or the template, or a merge, with no apply after it. Adopt before such a change,\nor see \`overmodel diff\` and edit ${target.template.file} by hand.`,
      }),
    );
  }
  if (refusals.length) return refusals.slice(0, 1);
  const clash = config.templates.find((template) => template.path === path);
  const settings = settingsFor(workspace.files, config.dir, path);
  const { when } = settings;
  if (clash || (when && !isTrue(models.at(-1)!.lookup(dottedName(when.name)))))
    return [
      error('not-adoptable', 'A template of this path is not written under these rules', {
        file,
        hint: 'Give the rules under which it is.',
      }),
    ];
  return proposeNew(subject, models.at(-1)!, settings);
}

function proposeNew(
  { workspace, config, path, existing }: Subject,
  model: Model,
  settings: TemplateFile['settings'],
): Proposal {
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
  const dropped = merge.dropped.map((loss) => droppedTagProblem(loss, file));
  if (merge.conflicts.length || dropped.some(isError) || (left.length && !skipValues)) {
    return [...left, ...dropped.filter(isError), ...merge.conflicts.map((conflict) => conflictProblem(conflict, file))];
  }
  return proposal(encode(merge.text, edited.encoding), encode(merge.expected, edited.encoding), [...left, ...dropped]);
}
