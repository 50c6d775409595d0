import {
  deprecationNotices,
  likelySecretNotices,
  openModel,
  openWorkspace,
  readVariable,
  textOf,
  unusedSets,
  type Options,
} from '@overmodel/core';
import { modelNotices } from '@overmodel/model';
import { dottedName, type Data } from '@overmodel/render';
import { conclude, error, isError, type Problem, type Report } from '@overmodel/text';

export interface GetReport extends Report {
  readonly name: string;
  /** A list or group as JSON. */
  readonly value?: string;
}

export function get(options: Options, name: string): GetReport {
  const workspace = openWorkspace(options);
  const { model, problems } = openModel(workspace, { certainOnly: true });
  const data = model && readVariable(model, name);
  if (data?.kind === 'failed') problems.push(...data.problems);
  else if (data?.secret && !workspace.options.showSecrets) problems.push(secretProblem(name, data));
  if (model && !problems.some(isError)) problems.push(...model.warnings, ...unusedSets(workspace, model));
  const isPrinted = model && !problems.some(isError) && !workspace.options.showSecrets;
  const likely = isPrinted ? likelySecretNotices(readVariable(workspace.modelFor(model.rules), name), name) : [];
  const report = conclude(problems, workspace.project, {
    shown: model && [...modelNotices(model, true), ...deprecationNotices(model, dottedName(name)), ...likely],
  });
  if (!report.ok || !data || data.kind === 'failed') return { ...report, name, value: undefined };
  return { ...report, name, value: textOf(data) };
}

function secretProblem(name: string, data: Data): Problem {
  return error('secret', `${name} ${data.kind === 'scalar' ? 'is' : 'holds'} a secret`, {
    hint: `Add --show-secrets to print it. If it is no secret, give it the metadata \`secret: false\`. See: overmodel explain ${name}`,
    variable: name,
  });
}
