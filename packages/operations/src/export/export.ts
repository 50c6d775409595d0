import {
  assignmentLines,
  environmentOf,
  isSecretWhole,
  leavesOf,
  likelySecretNotices,
  openModel,
  openWorkspace,
  readModel,
  unmetAndUnused,
  type Leaf,
  type Options,
} from '@overmodel/core';
import { isStandIn, modelNotices } from '@overmodel/model';
import { escapePropertyKey, toJson, toYaml, type Data, type Failed } from '@overmodel/render';
import { conclude, error, someOf, type Notice, type Problem, type TextReport } from '@overmodel/text';

export const EXPORT_FORMATS = ['json', 'yaml', 'properties', 'env'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const WRITERS: Readonly<Record<ExportFormat, (data: Data, problems: Problem[]) => string>> = {
  json: (data) => `${toJson(data, false, '  ')}\n`,
  yaml: (data) => `${toYaml(data)}\n`,
  properties: (data, problems) =>
    assignmentLines(
      withoutNulls(leavesOf(data, true), problems).map((leaf) => [
        escapePropertyKey(leaf[0]).replaceAll('<', '\\u003C'),
        leaf,
      ]),
      'properties',
      problems,
    ),
  env: (data, problems) => assignmentLines([...environmentOf(data, problems)], 'env', problems),
};

/** A properties file has no null. A member can be left out, but an item cannot without moving the others. */
function withoutNulls(leaves: readonly Leaf[], problems: Problem[]): Leaf[] {
  for (const [name, { kind }] of leaves) {
    if (kind !== 'null' || !name.endsWith(']')) continue;
    problems.push(
      error('unwritable-value', `${name} is null, which a properties file cannot hold`, {
        hint: 'Use another format.',
        variable: name,
      }),
    );
  }
  return leaves.filter(([, { kind }]) => kind !== 'null');
}

function textOfExport(
  data: Data | Failed,
  format: ExportFormat,
  showsSecrets: boolean,
  problems: Problem[],
): string | undefined {
  if (data.kind === 'failed') return void problems.push(...data.problems);
  const leaves = leavesOf(data, true);
  if (data.secret && !showsSecrets) {
    const names = leaves.filter(([, leaf]) => leaf.secret).map(([name]) => name);
    const hint = 'Add --omit-secrets to leave them out, or --show-secrets to print them.';
    return void problems.push(error('secret', `The model holds secrets: ${someOf(names, 10)}`, { hint }));
  }
  for (const [name] of leaves.filter(([, leaf]) => isStandIn(leaf))) {
    const extras = { hint: `See: overmodel get ${name}`, variable: name };
    problems.push(error('no-value', `${name} is built from a secret that is out of reach`, extras));
  }
  return WRITERS[format](data, problems);
}

export function exportModel(options: Options, format: ExportFormat, omitSecrets: boolean): TextReport {
  const workspace = openWorkspace(options);
  const shows = options.showSecrets === true && !omitSecrets;
  // A secret that will not be printed does not need its key.
  const opened = openModel(workspace, { standIns: shows ? undefined : 'unreadable', certainOnly: !omitSecrets });
  const { problems } = opened;
  if (!opened.model) return conclude(problems, workspace.project);
  const model = omitSecrets ? workspace.guarded(opened.model) : opened.model;
  const text = textOfExport(readModel(model, omitSecrets), format, shows, problems);
  const isPrinted = ({ variable = '' }: Notice): boolean => !omitSecrets || !isSecretWhole(model.lookup(variable));
  const likely =
    text && !shows && !omitSecrets
      ? likelySecretNotices(readModel(workspace.modelFor(model.rules, { standIns: 'unreadable' })))
      : [];
  const unmet = unmetAndUnused(workspace, model);
  const report = conclude([...problems, ...unmet.problems], workspace.project, {
    shown: [...modelNotices(model, true).filter(isPrinted), ...unmet.notices, ...likely],
  });
  return { ...report, text: report.ok ? text : undefined };
}
