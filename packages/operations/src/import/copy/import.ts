import {
  changedOutputs,
  editProject,
  modelUnderFlags,
  openConfigDir,
  refusalsToEncrypt,
  renderTargets,
  sameBytes,
  settingsOfPaths,
  type Editing,
  type EditOptions,
  type EditReport,
  type FileSettings,
} from '@overmodel/core';
import { joinPath } from '@overmodel/model';
import { encode, error, isError, type Problem } from '@overmodel/text';
import { writeFileSettings } from '../file-settings';
import { appOfTarget, starterSettings, startModelDir, targetPathProblem } from '../start';
import { readCopies, type GivenCopy } from './copies';
import { templateFrom, type Importing } from './make-template';
import { store } from './store';

function lostCopies({ reopen, app, path, copies }: Importing): Problem[] {
  const after = reopen();
  const whole = openConfigDir(after.files, app);
  const config = { ...whole, templates: whole.templates.filter((template) => template.path === path) };
  return copies.flatMap(({ rules, file, bytes }) => {
    const { targets, problems } = renderTargets({ config, model: modelUnderFlags(after, rules, 'unreadable') });
    if (targets[0] && sameBytes(targets[0].bytes, bytes)) return [];
    const detail =
      problems.find(isError)?.message ??
      'A stronger layer may hide a new one, or the copies differ in a way that no tag can stand for.';
    return error('not-importable', 'No template was found that gives this copy back byte for byte', {
      file,
      detail,
      hint: 'Nothing was written. Start from one copy with `overmodel adopt`.',
    });
  });
}

/** A file with another tool's braces is easier to read with our other delimiters. */
function settingsForImport(importing: Importing): FileSettings {
  const { workspace, app, path, copies } = importing;
  const settings = settingsOfPaths(workspace.files, app.configDir, [path]).get(path) ?? {};
  if (settings.syntax || !copies.some(({ text }) => text.includes('{{'))) return settings;
  writeFileSettings(importing, { configDir: app.configDir, path }, { syntax: 'angle' });
  return { ...settings, syntax: 'angle' };
}

function importInto(importing: Importing): void {
  const { workspace, draft, app, path, copies, problems } = importing;
  const file = joinPath(app.configDir, `files/${path}`);
  const badPath = targetPathProblem(path);
  if (badPath) return void problems.push(badPath);
  if (draft.read(file))
    return void problems.push(
      error('exists', 'This template exists already', { file, hint: 'import never overwrites. Delete it first.' }),
    );
  const { text, variables } = templateFrom(importing, settingsForImport(importing));
  draft.write(file, encode(text, copies[0].encoding));
  const unstore = draft.checkpoint();
  store(importing, variables, false);
  if (!problems.some(isError)) problems.push(...lostCopies(importing));
  if (problems.some(isError)) return;
  problems.push(...changedOutputs(workspace, importing.reopen()));
  if (problems.some(isError) || !workspace.project.secrets.recipients) return;
  // A secret would stay plain where such an entry was meant to apply.
  if (variables.some(({ secret, exists }) => secret && !exists))
    problems.push(...refusalsToEncrypt(importing.reopen()));
  if (problems.some(isError)) return;
  unstore();
  store(importing, variables, true);
}

/** Makes one template, and its layers, from a copy of the target for each set of rules. */
export function importCopies(options: EditOptions, target: string, given: readonly GivenCopy[]): Promise<EditReport> {
  const edit = (editing: Editing): void => {
    const { project } = editing.workspace;
    const [first, ...more] = readCopies(editing, given);
    const found = appOfTarget(project, target, first?.rules ?? []);
    if (!given.length)
      editing.problems.push(
        error('usage', 'No copy was given', { hint: 'Give each as --copy environment=dev:config.dev.json' }),
      );
    else if (!found.ok) editing.problems.push(found.error);
    if (!first || !found.ok || editing.problems.some(isError)) return;
    const ruleSets = [first, ...more].map(({ rules }) => rules);
    if (editing.isFirst) editing.draft.write('overmodel.yaml', Buffer.from(starterSettings(ruleSets, true)));
    importInto({ ...editing, ...found.value, copies: [first, ...more] });
    startModelDir(editing, editing.reopen());
  };
  return editProject({ ...options, startsModel: true }, edit);
}
