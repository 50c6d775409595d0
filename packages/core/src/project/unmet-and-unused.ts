import { checkRequired, runChecks, type Findings, type Model } from '@overmodel/model';
import { nearest, warning, type Problem } from '@overmodel/text';
import { findingsOfChecks } from './checks';
import { openWorkspace, type Workspace } from './workspace';

const hasSets = ({ layers }: Model): boolean => layers.at(-1)?.byCaller === true;

/** Required variables without a value, checks, warnings about values, and each `--set` that nothing uses. Call it after every lookup. */
export function unmetAndUnused(workspace: Workspace, model: Model): Findings {
  const required = checkRequired(model);
  const { problems, notices } = findingsOfChecks(workspace, model);
  return { problems: [...required, ...problems, ...model.warnings, ...idleSets(model)], notices };
}

function idleSets(model: Model): Problem[] {
  const problems: Problem[] = [];
  if (!hasSets(model)) return problems;
  for (const variable of model.variables.values()) {
    const { name, settings, parent } = variable;
    if (
      !settings.length ||
      !settings.every(({ layer }) => layer.byCaller) ||
      model.resolved.has(variable) ||
      parent?.winner
    )
      continue;
    const near = nearest(name, model.variables.keys());
    problems.push(
      warning('unused-set', `--set ${name} sets a variable that nothing declares or uses`, {
        hint: near && `Did you mean ${near}?`,
        variable: name,
      }),
    );
  }
  return problems;
}

/** A `--set` that a required variable or a check refers to is in use. Those are resolved on the side, where no command runs. */
export function unusedSets({ options, project }: Workspace, model: Model): Problem[] {
  const unused = new Set(idleSets(model).map(({ variable }) => variable));
  if (!unused.size) return [];
  const aside = openWorkspace(options, { ...project, allowCommands: false }).modelFor(model.rules);
  checkRequired(aside);
  runChecks(aside);
  return idleSets(aside).filter(({ variable }) => unused.has(variable));
}
