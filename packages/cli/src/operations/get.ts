import type { Model } from '@overmodel/model';
import {
  dottedName,
  error,
  isError,
  isValue,
  problemsOf,
  readWhole,
  toJson,
  type Data,
  type Failed,
  type Problem,
} from '@overmodel/render';
import { closingProblems, openModel, type Workspace } from '../project/workspace';
import { conclude, type Report } from '../report';

export interface GetReport extends Report {
  readonly name: string;
  /** A list or group as JSON. */
  readonly value?: string;
}

/** One variable, whole. A name that has a value and children means its own value, as it does in a tag. */
export function readVariable(model: Model, name: string): Data | Failed {
  const found = model.lookup(dottedName(name));
  if (!isValue(found)) return { kind: 'failed', problems: problemsOf(found) };
  return readWhole(
    found.kind === 'group' ? found : { ...found, members: undefined },
    (member) => member.kind === 'unset',
  );
}

export function get(workspace: Workspace, name: string): GetReport {
  const { model, problems } = openModel(workspace);
  const data = model && readVariable(model, name);
  if (data?.kind === 'failed') problems.push(...data.problems);
  else if (data?.secret && !workspace.options.showSecrets) problems.push(secretProblem(name, data));
  if (model && !problems.some(isError))
    problems.push(...model.warnings, ...closingProblems(model).filter(({ code }) => code === 'unused-set'));
  const report = conclude(problems, workspace.project.strict);
  const value =
    !report.ok || !data || data.kind === 'failed' ? undefined : data.kind === 'scalar' ? data.text : toJson(data);
  return { ...report, name, value };
}

function secretProblem(name: string, data: Data): Problem {
  return error('secret', `${name} ${data.kind === 'scalar' ? 'is' : 'holds'} a secret`, {
    hint: 'Add --show-secrets to print it. If it is no secret, give it the metadata `secret: false`.',
    variable: name,
  });
}
