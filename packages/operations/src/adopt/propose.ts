import {
  type ChosenOutput,
  type ConfigDir,
  type Existing,
  hashOf,
  inParts,
  isEdited,
  isWanted,
  judgeDrift,
  type Known,
  knownOfFile,
  legacyHash,
  recordedConfigDir,
  recordedRules,
  remoteFlagOf,
  type Rendering,
  renderOutput,
  renderText,
  settingsOfPaths,
  type Target,
  type TargetRecord,
  type TemplateFile,
  templateFile,
  withPrefix,
  type Workspace,
} from '@overmodel/core';
import { describeRules, joinPath, type Model, type RuleSet } from '@overmodel/model';
import { compile, formatOf, FORMATS, type Segment } from '@overmodel/render';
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
import { forSeveralOutputs, makersAmong } from './other-outputs';
import { undoRespacing } from './respaced';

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
  /** Lists whose layout the template cannot keep. With one, `expected` differs from the file in that. */
  readonly respaced?: readonly Segment[];
  /** What the template answers for, as the file has it. */
  readonly found?: Uint8Array;
  /** Only for a new template. */
  readonly mentions?: Pick<NewTemplate, 'tagged' | 'untagged'>;
}

/** The rules that the file may have been written under, likeliest first. */
function candidateRules(
  { workspace: { project }, output, config, record }: Adoption,
  known: Known | undefined,
): RuleSet[] {
  const hasGiven = project.given.length > 0;
  const last = record.applied.find(({ configDir }) => configDir === recordedConfigDir(config.app));
  const recorded = known ? recordedRules(known) : [];
  if (!known && last && !hasGiven && !output.app.declared?.matrix) recorded.push(last.rules);
  const takesGiven = (!recorded.length || hasGiven) && !output.problems.some(isError);
  if (takesGiven) recorded.push(output.rules);
  return recorded;
}

/** Nothing unless the target, as it renders now, is what was written. Edits cannot be told from changes to the model then. */
function proposeFrom(
  adoption: Adoption,
  rendering: Rendering,
  target: Target,
): Result<Proposal, readonly Problem[]> | undefined {
  const { record, file, existing } = adoption;
  const edited = target.parts ? fragmentOf(target, existing.bytes) : success(existing.bytes);
  if (!edited.ok)
    return failure([error('bad-part', `The parts of this file cannot be read: ${edited.error}`, { file })]);
  const wasWritten = inParts([target]).every(
    (one) => !isEdited(judgeDrift(record, one.owned, one.hash, { legacy: legacyHash(rendering, one) })),
  );
  if (!wasWritten && hashOf(edited.value) !== target.hash) return undefined;
  const merged = proposeMerge({ ...adoption, existing: { bytes: edited.value } }, rendering, target);
  if (merged.ok) return success({ ...merged.value, found: edited.value });
  if (!target.parts) return merged;
  // A line of the fragment is none of the file.
  return failure(merged.error.map((problem) => ({ ...problem, line: undefined })));
}

function noBase({ file, output }: Adoption, { template }: Target, recorded: RuleSet | undefined): Problem {
  const cause = recorded
    ? `What this file renders as for ${describeRules(recorded)} was never written here`
    : 'This file has a template, but no record of being written from it';
  return error('no-base', `${cause}, so its hand edits cannot be told apart`, {
    file,
    hint: `That follows a change to the model or the template, or a merge, with no apply after it. Adopt before such a change,\nor see \`overmodel diff${remoteFlagOf(output.app)}\` and edit ${template.file} by hand.`,
  });
}

/** The base is what the recorded rules render. A file that no template makes gets a new one. */
export function propose(adoption: Adoption): Result<Proposal, readonly Problem[]> {
  const { workspace, output, config, record, path } = adoption;
  const known = knownOfFile(record, path, recordedConfigDir(config.app));
  const models = candidateRules(adoption, known).map((rules) =>
    workspace.modelOfApp(config.app, workspace.modelFor(rules)),
  );
  if (!isNonEmpty(models)) return failure(output.problems);

  let refusal: Problem | undefined;
  for (const model of models) {
    if (model.problems.some(isError)) return failure(model.problems);
    const rendering = renderOutput(workspace, config, model);
    const { targets, failed, problems } = rendering.wanted;
    if (failed.includes(path)) return failure(problems);
    const target = targets.find((one) => one.path === path);
    if (!target) continue;
    const proposal = proposeFrom(adoption, rendering, target);
    if (proposal) return proposal;
    refusal ??= noBase(adoption, target, known && model.rules);
  }
  if (refusal) return failure([refusal]);
  return proposeIfNew(adoption, lastOf(models));
}

function proposeIfNew(adoption: Adoption, model: Model): Result<Proposal, readonly Problem[]> {
  const { workspace, output, config, path, file } = adoption;
  const settings = settingsOfPaths(workspace.files, config.app.configDir, [path]).get(path) ?? {};
  const { each, own = 'file' } = settings;
  const instance = { template: templateFile(config.app, path, file, new Uint8Array(), settings, false) };
  const isSwitchedOff = !isWanted(instance, model);
  const hasTemplate = config.templates.some((template) => template.path === path);
  if (isSwitchedOff || each || own !== 'file' || hasTemplate) {
    const hint = 'Give the rules under which it is.';
    return failure([
      error('not-adoptable', 'A template of this path is not written under these rules', { file, hint }),
    ]);
  }
  if (makersAmong(workspace, output.siblings ?? [], instance).length) return failure([forSeveralOutputs(output, file)]);
  return success(proposeNew(adoption, model, settings));
}

function proposeNew(
  { workspace, config, path, existing }: Adoption,
  model: Model,
  settings: TemplateFile['settings'],
): Proposal {
  const decoded = decode(existing.bytes);
  const made = decoded && templateFor(path, decoded.text, [model, workspace.union()], settings);
  const bytes = made ? encode(made.text, decoded.encoding) : existing.bytes;
  const isExecutable = Boolean((existing.access?.mode ?? 0) & 0o100);
  const after = templateFile(
    config.app,
    path,
    joinPath(config.app.configDir, `files/${path}`),
    bytes,
    settings,
    isExecutable,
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
  const proposal = (
    bytes: Uint8Array,
    expected: Uint8Array,
    left: Problem[],
    respaced?: readonly Segment[],
  ): Result<Proposal, never> =>
    success({
      rendering,
      before,
      after: templateFile(rendering.config.app, before.path, before.file, bytes, settings, before.executable),
      member,
      shown,
      expected,
      left,
      respaced,
    });
  const edited = decode(existing.bytes);
  if (!edited || !content) {
    if (content?.template.tags.length) return refuse('This file is no longer text, but its template has tags');
    return proposal(existing.bytes, existing.bytes, []);
  }

  const { encoding } = edited;
  const template = compile(
    before.file,
    withLineEndsOf(edited.text, content.template.text),
    settings.syntax,
    rendering.config.app.hasRequires,
  );
  const base = renderText(rendering, { path, member, template: { ...before, content: { template, encoding } } });
  if (!base || base.problems.some(isError))
    return refuse(`The template cannot be rendered in this file's encoding, ${encoding.name}`);

  const { spaceSeparates = false, indents } = FORMATS[settings.format ?? formatOf(path, template.text)];
  const respaced = undoRespacing(base, edited.text, rendering.model);
  const merge = mergeEdits(template, base, respaced.text, settings.syntax ?? 'both', spaceSeparates);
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
  return proposal(
    encode(merge.text, encoding),
    encode(merge.expected, encoding),
    [...left, ...dropped],
    respaced.segments,
  );
}
