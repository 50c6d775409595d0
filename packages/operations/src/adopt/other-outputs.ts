// In a matrix, the template of the adopted file serves other combinations too.
import { isWanted, matrixOf, modelUnderFlags, remoteFlagOf, type ChosenOutput, type Workspace } from '@overmodel/core';
import { describeRules, hasAllRules, type RuleSet } from '@overmodel/model';
import { error, notice, someOf, type Notice, type Problem } from '@overmodel/text';

type Instance = Parameters<typeof isWanted>[0];

/** Those under which the template's `when` holds. */
export function makersAmong(workspace: Workspace, sets: readonly RuleSet[], instance: Instance): RuleSet[] {
  const { when } = instance.template.settings;
  return sets.filter((rules) => !when || isWanted(instance, modelUnderFlags(workspace, rules)));
}

/** The other combinations of its matrix have the same target dir, so each would make the target of a new template. */
export function forSeveralOutputs({ app }: ChosenOutput, file: string): Problem {
  const name = app.declared?.name;
  return error('not-adoptable', `Every combination in the matrix of ${name} would write this file`, {
    file,
    hint: [
      'If it is the copy for one of them, use overmodel import.',
      `Otherwise add an app without a matrix to overmodel.yaml, and adopt with --app ${name}-common:`,
      `  ${name}-common: { configDir: ${app.configDir}-common, targetDir: ${app.targetDir} }`,
    ].join('\n'),
  });
}

/** Whoever edits the file of one environment may not think of the others. */
export function sharedTemplateNotices(
  workspace: Workspace,
  { app, rules }: ChosenOutput,
  instance: Instance,
): Notice[] {
  const sets = matrixOf(workspace.project, app, workspace.catalog.layers);
  const others = makersAmong(workspace, sets.ok ? sets.value.filter((own) => !hasAllRules(rules, own)) : [], instance);
  if (!others.length) return [];
  const message = `This template is also written for ${someOf(others.map(describeRules), 5, '; ')}`;
  const hint = `See what the edit does there: overmodel diff${remoteFlagOf(app)}\nIf it is not for all, put {{optional NAME}} in the place of its value, and set that.`;
  return [notice('shared-template', message, { file: instance.template.file, hint })];
}
