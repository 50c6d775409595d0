// What `set` asks before and after it changes a layer.
import {
  layersUnder,
  modelUnderFlags,
  openWorkspace,
  readVariable,
  rulesAtHand,
  type Editing,
  type NewValue,
  type Options,
  type Workspace,
} from '@overmodel/core';
import {
  chooseRules,
  describeRules,
  environmentOverride,
  givesValue,
  isEncrypted,
  placeOfSetting,
  ruleTexts,
  type Layer,
  type Model,
  type RuleSet,
} from '@overmodel/model';
import { isValue, mayHoldTags } from '@overmodel/render';
import { describePlace, error, isError, nearest, notice, warning, type Notice, type Problem } from '@overmodel/text';

export function declarationProblem(workspace: Workspace, name: string, isNew: boolean): Problem | undefined {
  const union = workspace.union();
  const variable = union.variables.get(name);
  if (/(?:^|\.)(?:_metadata)?(?:\.|$)|^@/.test(name))
    return error('usage', `${name || 'The empty text'} cannot be the name of a variable`);
  if (variable?.members?.size && !variable.settings.some(givesValue))
    return error('not-editable', `${name} is a group`, {
      variable: name,
      hint: `Set one of its members, such as ${[...variable.members.values()][0]?.name}.`,
    });
  if (variable || isNew || isValue(union.lookup(name))) return undefined;
  const near = nearest(name, union.variables.keys());
  return error('undefined-variable', `${name} is not declared in any layer`, {
    variable: name,
    hint: `${near ? `Did you mean ${near}? ` : ''}Add --new to declare it.`,
  });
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
  // web2 is no misspelling of web1.
  const lettersOf = (text: string): string => text.replace(/\d+/g, '');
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
    if (nearValue && lettersOf(nearValue) !== lettersOf(value))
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

/** Reads the layer back. Its file may have metadata that gives the name another value. */
export function readBack({ reopen }: Editing, layer: Layer, name: string, text: string, value: NewValue): Problem[] {
  const after = reopen();
  const own = layersUnder(after, layer.rules).filter(({ file }) => file === layer.file);
  const alone = after.modelFor(layer.rules, { standIns: 'sources', only: own });
  const [node, found] = [alone.variables.get(name)?.winner?.node, alone.lookup(name)];
  const squeezed = (one: string): string => one.replace(/\s/g, '');
  const model = modelUnderFlags(after, layer.rules);
  function holds(): boolean {
    if (value.list) return found.kind === 'list' || model.metadata.get(name)?.type === 'list';
    if (node?.kind !== 'scalar') return false;
    if (isEncrypted(value.text)) return squeezed(node.text) === squeezed(value.text);
    if (node.text !== value.text) return false;
    // Whether tags are text depends on other layers too.
    if (!mayHoldTags(text) || model.variables.get(name)?.winner?.layer.file !== layer.file) return true;
    const resolved = model.lookup(name);
    return resolved.kind === 'scalar' && resolved.text === text;
  }
  if (holds() && !alone.problems.some(isError)) return [];
  const extras = { file: layer.file, variable: name, hint: 'Make the change by hand.' };
  return [error('not-editable', `This file would not give ${name} just that value`, extras)];
}

/** What beats a layer's value of a name, if anything does. */
function strongerThan(layer: Layer, model: Model, name: string): string | undefined {
  const variable = model.variables.get(name);
  if (!variable) return undefined;
  const fromEnv = environmentOverride(variable, model.metadata.get(name), model.sources);
  if (fromEnv) return `the environment variable ${fromEnv.name}`;
  const strongest = variable.settings.findLast(({ node }) => node.kind !== 'map');
  if (!strongest || strongest.layer.file === layer.file) return undefined;
  return describePlace(placeOfSetting(strongest));
}

export function hiddenBy(after: Workspace, layer: Layer, name: string): Notice[] {
  const { catalog, project } = after;
  const { rules } = chooseRules(ruleTexts(layer.rules), catalog.layers, project.declared, project.inputs.variable);
  const by = strongerThan(layer, after.modelFor(rules, { standIns: 'sources' }), name);
  if (!by) return [];
  const extras = { file: layer.file, variable: name, hint: `See: overmodel explain ${name}` };
  return [notice('hidden-value', `Under ${describeRules(rules)}, ${by} hides this value of ${name}`, extras)];
}
