// What `set` asks before it changes a layer.
import {
  isLikelyTypo,
  modelUnderFlags,
  namesInLayer,
  openWorkspace,
  readVariable,
  rulesAtHand,
  type Editing,
  type Options,
  type Workspace,
} from '@overmodel/core';
import { describeRules, escapedDotHint, givesValue, withIndexes, type Model, type RuleSet } from '@overmodel/model';
import { dottedName, isValue } from '@overmodel/render';
import { error, nearest, notice, warning, type Problem } from '@overmodel/text';

/** Merging all layers drops what one of them replaces. */
export const isInSomeLayer = (workspace: Workspace, name: string): boolean =>
  workspace.catalog.layers.some((layer) => namesInLayer(workspace, layer).includes(name));

/** Why a name with fields leads to no one item. `--new` would not help. */
function ambiguity(model: Model | undefined, name: string): Problem | undefined {
  const found = model?.lookup(name);
  return found?.kind === 'failed' ? found.problems[0] : undefined;
}

function undeclared({ variables }: Model, name: string, message: string): Problem {
  const near = nearest(name, variables.keys());
  const hint = escapedDotHint(name) ?? `${near ? `Did you mean ${near}? ` : ''}Add --new to declare it.`;
  return error('undefined-variable', message, { variable: name, hint });
}

export function declarationProblem(
  workspace: Workspace,
  rules: RuleSet,
  typed: string,
  isNew: boolean,
): Problem | undefined {
  const name = dottedName(typed);
  const own = name.includes('=') ? modelUnderFlags(workspace, rules) : undefined;
  // Which items a list has depends on the rules.
  const namesItem = own && [own, workspace.union()].some((model) => withIndexes(model, name) !== name);
  const union = namesItem ? own : workspace.union();
  const variable = union.variables.get(withIndexes(union, name));
  if (/(?:^|\.)(?:_metadata)?(?:\.|$)|^@/.test(variable ? name.replace(/^\.+/, '') : name))
    return error('usage', `${name || 'The empty text'} cannot be the name of a variable`);
  if (variable?.members?.size && !variable.settings.some(givesValue))
    return error('not-editable', `${name} is a group`, {
      variable: name,
      hint: `Set one of its members, such as ${[...variable.members.values()][0]?.name}.`,
    });
  if (variable || isNew || isValue(union.lookup(name)) || (!namesItem && isInSomeLayer(workspace, name)))
    return undefined;
  const message = namesItem ? `does not exist under ${describeRules(rules)}` : 'is not declared in any layer';
  return ambiguity(own, name) ?? undeclared(union, name, `${typed} ${message}`);
}

/** A layer of rules that exclude each other would never count. */
export function exclusionProblems({ project }: Workspace, rules: RuleSet): Problem[] {
  return rules.flatMap(({ name }) => {
    const when = project.declared.find((rule) => rule.name === name)?.when;
    const other = rules.find((rule) => when?.get(rule.name)?.includes(rule.value) === false);
    if (!other) return [];
    const message = `The rule ${name} is never set under ${describeRules([other])}, so no run would see this value`;
    return error('not-editable', message, { file: project.projectFile, hint: `See the \`when\` of ${name}.` });
  });
}

/** A rule that nothing has yet starts a layer, which a typo would do just as well. */
export function remarkOnNewRules({ workspace, problems, notices }: Editing, rules: RuleSet): void {
  const known = rulesAtHand(workspace.project, workspace.catalog.layers);
  for (const { name, value } of rules) {
    const values = known.get(name);
    const nearName = values ? undefined : nearest(name, known.keys());
    const nearValue = values && !values.has(value) ? nearest(value, values) : undefined;
    if (nearName)
      problems.push(
        warning('unknown-rule', `The project has no rule ${name} yet`, {
          hint: `Did you mean ${nearName}=${value}? If not, list ${name} under rules in overmodel.yaml.`,
        }),
      );
    if (nearValue && isLikelyTypo(value, nearValue))
      notices.push(
        notice('similar-name', `This is the first layer of ${name}=${value}`, {
          hint: `Did you mean ${name}=${nearValue}? Then delete its file.`,
        }),
      );
  }
}

/** What `--set` would say of the value. A secret's is not quoted. */
export function typeProblems(
  { options, project }: Workspace,
  rules: RuleSet,
  name: string,
  text: string,
  secret: boolean,
): readonly Problem[] {
  const given: Options = secret
    ? { ...options, layers: [{ name: 'the new value', values: { [name]: text }, secret }] }
    : { ...options, assignments: [[name, text]] };
  const found = readVariable(modelUnderFlags(openWorkspace(given, project), rules), name);
  if (found.kind !== 'failed') return [];
  return found.problems.filter(({ code }) => code === 'wrong-value').map(({ file: _file, ...problem }) => problem);
}
