import {
  hashOf,
  inParts,
  isEdited,
  judgeDrift,
  knownOfFile,
  labelOf,
  legacyHash,
  recordedConfigDir,
  recordedRules,
  renderOutput,
  renderText,
  rulesFrom,
  ruleTexts,
  settingsOfPaths,
  templateFile,
  withPrefix,
  type ChosenOutput,
  type ConfigDir,
  type Existing,
  type Rendering,
  type Target,
  type TargetRecord,
  type TemplateFile,
  type Workspace,
} from '@overmodel/core';
import { joinPath, type Model } from '@overmodel/model';
import { compile, dottedName, formatOf, FORMATS, isTrue } from '@overmodel/render';
import {
  decode,
  describePlace,
  encode,
  error,
  failure,
  isError,
  isNonEmpty,
  lastOf,
  placeOf,
  success,
  type Problem,
  type Result,
} from '@overmodel/text';
import { strandedBranch } from './branches';
import { conflictProblem, droppedTagProblem, valueEditProblem } from './findings';
import { fragmentOf } from './fragment-of';
import { mergeEdits } from './merge';
import { templateFor, type NewTemplate } from './new-template';

/** The file to adopt. */
export interface Adoption {
  readonly workspace: Workspace;
  readonly output: ChosenOutput;
  readonly config: ConfigDir;
  readonly record: TargetRecord;
  readonly path: string;
  readonly file: string;
  readonly existing: Existing;
  readonly skipValues: boolean;
}

/** A template to write, and the bytes that it has to render. */
export interface Proposal {
  readonly rendering: Rendering;
  readonly before: TemplateFile | undefined;
  readonly after: TemplateFile;
  readonly member?: string;
  readonly shown: string;
  readonly expected: Uint8Array;
  /** Edited values, which leave the target drifted, and warnings. */
  readonly left: readonly Problem[];
  /** Only for a new template. */
  readonly mentions?: Pick<NewTemplate, 'tagged' | 'untagged'>;
}

/** The base is what the recorded rules render. Unless that is what was written, edits cannot be told from changes to the model. */
export function propose(adoption: Adoption): Result<Proposal, readonly Problem[]> {
  const { workspace, output, config, record, path, file, existing } = adoption;
  const { project } = workspace;
  const known = knownOfFile(record, path, recordedConfigDir(config.app));
  const last = record.applied.find(({ configDir }) => configDir === recordedConfigDir(config.app))?.rules;
  const recorded = known
    ? recordedRules(known)
    : last && !project.given.length && !output.app.declared?.matrix
      ? [last]
      : [];
  const takesGiven = (!recorded.length || project.given.length > 0) && !output.problems.some(isError);
  const models = [...recorded.map(rulesFrom), ...(takesGiven ? [output.rules] : [])].map((rules) =>
    workspace.modelFor(rules),
  );
  if (!isNonEmpty(models)) return failure(output.problems);

  const refusals: Problem[] = [];
  for (const model of models) {
    if (model.problems.some(isError)) return failure(model.problems);
    const rendering = renderOutput(workspace, config, model);
    const { targets, failed, problems } = rendering.wanted;
    const target = targets.find((one) => one.path === path);
    if (failed.includes(path)) return failure(problems);
    if (!target) continue;
    const edited = target.parts ? fragmentOf(target, existing.bytes) : success(existing.bytes);
    if (!edited.ok)
      return failure([error('bad-part', `The parts of this file cannot be read: ${edited.error}`, { file })]);
    const wasWritten = inParts([target]).every(
      (one) => !isEdited(judgeDrift(record, one.path, one.hash, { legacy: legacyHash(rendering, one) })),
    );
    if (wasWritten || hashOf(edited.value) === target.hash) {
      const merged = proposeMerge({ ...adoption, existing: { bytes: edited.value } }, rendering, target);
      // A line of the fragment is none of the file.
      return merged.ok || !target.parts
        ? merged
        : failure(merged.error.map((problem) => ({ ...problem, line: undefined })));
    }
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
  if (refusals.length) return failure(refusals.slice(0, 1));
  const model = lastOf(models);
  const settings = settingsOfPaths(workspace.files, config.app.configDir, [path]).get(path) ?? {};
  const switchedOff = settings.when && !isTrue(model.lookup(dottedName(settings.when.name)));
  if (
    !switchedOff &&
    !settings.each &&
    (settings.own ?? 'file') === 'file' &&
    !config.templates.some((template) => template.path === path)
  )
    return success(proposeNew(adoption, model, settings));
  return failure([
    error('not-adoptable', 'A template of this path is not written under these rules', {
      file,
      hint: 'Give the rules under which it is.',
    }),
  ]);
}

function proposeNew(
  { workspace, config, path, existing }: Adoption,
  model: Model,
  settings: TemplateFile['settings'],
): Proposal {
  const decoded = decode(existing.bytes);
  const made = decoded && templateFor(path, decoded.text, [model, workspace.union()], settings);
  const bytes = made ? encode(made.text, decoded.encoding) : existing.bytes;
  const after = templateFile(
    path,
    joinPath(config.app.configDir, `files/${path}`),
    bytes,
    settings,
    Boolean((existing.access?.mode ?? 0) & 0o100),
  );
  return {
    rendering: renderOutput(workspace, config, model),
    before: undefined,
    after,
    shown: withPrefix(config.app, path),
    expected: existing.bytes,
    left: [],
    mentions: made && { tagged: made.tagged, untagged: made.untagged },
  };
}

/** An editor that saved the file with other line ends has changed every line, and the template follows it. */
function withLineEndsOf(edited: string, template: string): string {
  const lineEndOf = (text: string): string | undefined => {
    const [only, other] = new Set(text.match(/\r?\n/g));
    return other ? undefined : only;
  };
  const lineEnd = lineEndOf(edited);
  return lineEnd && lineEndOf(template) ? template.replace(/\r?\n/g, lineEnd) : template;
}

function proposeMerge(adoption: Adoption, rendering: Rendering, target: Target): Result<Proposal, readonly Problem[]> {
  const { workspace, file, existing, skipValues } = adoption;
  const { template: before, member, shown, path } = target;
  const { settings, content } = before;
  const refuse = (message: string): Result<never, Problem[]> => failure([error('adopt-conflict', message, { file })]);
  const proposal = (bytes: Uint8Array, expected: Uint8Array, left: Problem[]): Result<Proposal, never> =>
    success({
      rendering,
      before,
      after: templateFile(before.path, before.file, bytes, settings, before.executable),
      member,
      shown,
      expected,
      left,
    });
  const edited = decode(existing.bytes);
  if (!edited || !content) {
    return content?.template.tags.length
      ? refuse('This file is no longer text, but its template has tags')
      : proposal(existing.bytes, existing.bytes, []);
  }

  const { encoding } = edited;
  const template = compile(before.file, withLineEndsOf(edited.text, content.template.text), settings.syntax);
  const base = renderText(rendering, { path, member, template: { ...before, content: { template, encoding } } });
  if (!base || base.problems.some(isError))
    return refuse(`The template cannot be rendered in this file's encoding, ${encoding.name}`);

  const { spaceSeparates = false, indents } = FORMATS[settings.format ?? formatOf(path, template.text)];
  const merge = mergeEdits(template, base, edited.text, settings.syntax ?? 'both', spaceSeparates);
  const mask = workspace.maskFor(rendering.model);
  const left = merge.valueEdits.map((edit) => valueEditProblem(edit, file, rendering.model, mask));
  const dropped = merge.dropped.map((loss) => droppedTagProblem(loss, file));
  if (merge.conflicts.length || dropped.some(isError) || (left.length && !skipValues)) {
    return failure([
      ...left,
      ...dropped.filter(isError),
      ...merge.conflicts.map((conflict) => conflictProblem(conflict, file)),
    ]);
  }
  const stranded = indents && strandedBranch(template, base, merge.edits);
  if (stranded)
    return refuse(
      `These edits would move the branch at ${describePlace(placeOf(template, stranded.start))}, which only other rules write, under another key`,
    );
  if (member !== undefined && merge.text !== template.text)
    return refuse(`This file is one of several that ${before.file} makes, so make the edit there by hand`);
  return proposal(encode(merge.text, encoding), encode(merge.expected, encoding), [...left, ...dropped]);
}
