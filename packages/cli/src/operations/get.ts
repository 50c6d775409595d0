import { error, isError, type Data, type Problem } from '@overmodel/render';
import { unusedSets } from '../project/closing';
import { openModel, type Workspace } from '../project/workspace';
import { conclude, type Report } from '../report';
import { textOf } from './assignments';
import { readVariable } from './read-values';

export interface GetReport extends Report {
  readonly name: string;
  /** A list or group as JSON. */
  readonly value?: string;
}

export function get(workspace: Workspace, name: string): GetReport {
  const { model, problems } = openModel(workspace);
  const data = model && readVariable(model, name);
  if (data?.kind === 'failed') problems.push(...data.problems);
  else if (data?.secret && !workspace.options.showSecrets) problems.push(secretProblem(name, data));
  if (model && !problems.some(isError)) problems.push(...model.warnings, ...unusedSets(model));
  const report = conclude(problems, workspace.project.strict);
  const value = !report.ok || !data || data.kind === 'failed' ? undefined : textOf(data);
  return { ...report, name, value };
}

function secretProblem(name: string, data: Data): Problem {
  return error('secret', `${name} ${data.kind === 'scalar' ? 'is' : 'holds'} a secret`, {
    hint: 'Add --show-secrets to print it. If it is no secret, give it the metadata `secret: false`.',
    variable: name,
  });
}
