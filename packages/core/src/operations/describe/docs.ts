import { isStandIn, replyParser, type Metadata, type Model, type Rule } from '@overmodel/model';
import { distinct, isError, isNonEmpty, manageable, type NonEmpty, type Problem } from '@overmodel/text';
import type { Options } from '../../project/options';
import { labelOf, ruleTexts } from '../../project/rule-text';
import { markdownTable, markdownText, markdownValue } from '../../report/markdown';
import { conclude, type TextReport } from '../../report/report';
import { assignmentLines, environmentName, nameClashes } from '../../values/assignments';
import { describeSetting, leafVariables } from '../../values/leaves';
import { readVariable } from '../../values/read-values';
import { distinctRuleSets, layerRuleSets, pinnedRules } from '../../workspace/rule-sets';
import { openWorkspace, type Workspace } from '../../workspace/workspace';

export const DOCS_FORMATS = ['markdown', 'env'] as const;

interface Documented {
  readonly name: string;
  readonly metadata: Metadata;
  /** Under any rules. */
  readonly secret: boolean;
}

/** Describes the model without running a command, reading the environment or decrypting. */
export function generateDocs(options: Options, format: (typeof DOCS_FORMATS)[number]): TextReport {
  const workspace = openWorkspace(options);
  const problems: Problem[] = [];
  const pinned = pinnedRules(workspace, problems);
  if (!pinned) return conclude(problems);
  const withPins = (rules: readonly Rule[]): Rule[] => [
    ...pinned,
    ...rules.filter((rule) => !pinned.some(({ name }) => name === rule.name)),
  ];
  const sets = distinctRuleSets(layerRuleSets(workspace).map(withPins));
  const union = workspace.union();
  const hidden = new Set(
    [...union.variables.values()].flatMap((variable) => (union.isSecret(variable) ? variable.name : [])),
  );
  const models = sets.map((rules) =>
    workspace.modelFor(rules, { standIns: 'sources', alsoSecret: ({ name }) => hidden.has(name) }),
  );
  problems.push(...manageable(distinct(models.flatMap((model) => model.problems))));
  if (problems.some(isError) || !isNonEmpty(models)) return conclude(problems);

  const variables = new Map<string, Documented>();
  for (const model of models) {
    for (const variable of leafVariables(model)) {
      const { name } = variable;
      const earlier = variables.get(name);
      variables.set(name, {
        name,
        metadata: { ...model.metadata.get(name), ...earlier?.metadata },
        secret: earlier?.secret || model.isSecret(variable),
      });
    }
  }
  const documented = [...variables.values()];
  const text = format === 'env' ? exampleEnv(documented, models[0], problems) : table(workspace, documented, models);
  const report = conclude(problems, workspace.project);
  return { ...report, text: report.ok ? text : undefined };
}

function factsOf({ metadata, secret }: Documented): string {
  const { type, enum: allowed, min, max, required, requiredWhen, env } = metadata;
  const facts = [
    type,
    allowed && !secret && `one of ${allowed.join(', ')}`,
    min && `at least ${min}`,
    max && `at most ${max}`,
  ];
  return [
    ...facts,
    required && 'required',
    requiredWhen && `required when ${requiredWhen}`,
    env && `from ${env} if set`,
    secret && 'secret',
  ]
    .filter(Boolean)
    .join('; ');
}

function table(workspace: Workspace, variables: readonly Documented[], models: NonEmpty<Model>): string {
  const mask = workspace.maskFor(...models);
  function cell({ name, secret }: Documented, model: Model): string {
    const winner = model.variables.get(name)?.winner;
    const data = winner?.node.kind === 'list' && !secret ? readVariable(model, name) : undefined;
    if (data && data.kind !== 'failed') return markdownValue(mask.value(data));
    return winner ? markdownValue(describeSetting(winner, secret, mask)) : '';
  }
  const header = [
    'variable',
    'description',
    'type',
    ...models.map(({ rules }) => (rules.length ? markdownText(labelOf(ruleTexts(rules))) : 'default')),
  ];
  const rows = variables.map((variable) => [
    markdownValue(variable.name),
    markdownText(variable.metadata.description?.trim() ?? ''),
    markdownText(factsOf(variable)),
    ...models.map((model) => cell(variable, model)),
  ]);
  return markdownTable(header, rows);
}

/** Secrets, and whatever has no plain value under these rules, are left blank. */
function exampleEnv(variables: readonly Documented[], model: Model, problems: Problem[]): string {
  problems.push(...manageable(nameClashes(variables.map(({ name }) => name))));
  const isFilledGroup = ({ name }: Documented): boolean => {
    const variable = model.variables.get(name);
    return variable !== undefined && replyParser(model, variable) !== undefined;
  };
  const entries = variables
    .filter((variable) => !isFilledGroup(variable))
    .map((variable) => {
      const { name, metadata, secret } = variable;
      const key = environmentName(name);
      const comments = [...(metadata.description?.trim().split(/\r\n?|\n/) ?? []), factsOf(variable)].filter(Boolean);
      const data = readVariable(model, name);
      const plain = data.kind !== 'failed' && !data.secret && !secret && !isStandIn(data);
      const line = plain ? assignmentLines([[key, [name, data]]], 'env', []) : '';
      return comments.map((comment) => `# ${comment}\n`).join('') + (line || `${key}=\n`);
    });
  return entries.join('\n');
}
