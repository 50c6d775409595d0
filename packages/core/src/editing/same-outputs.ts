import { describeRules, runChecks, type Model, type ModelUse } from '@overmodel/model';
import { error, type Place, type Problem } from '@overmodel/text';
import { fileOf } from '../project/app';
import { textOf } from '../project/values/assignments';
import { leafVariables } from '../project/values/leaves';
import { readVariable } from '../project/values/read-values';
import type { Workspace } from '../project/workspace';
import { optionalConfigDirs } from '../wanted/all-rules';
import { openConfigDir, type ConfigDir } from '../templates/config-dir';
import { coverageOf } from '../wanted/coverage';
import { placeInTemplate, renderText, type Renderer, type Target } from '../wanted/target';
import { renderTargets } from '../wanted/targets';

function changedValue(before: Model, after: Model, newNameOf: (name: string) => string): string | undefined {
  const textIn = (model: Model, name: string): string => {
    const data = readVariable(model, name);
    return data.kind === 'failed' ? '' : textOf(data);
  };
  for (const variable of leafVariables(before)) {
    const [name, now] = [variable.name, after.variables.get(newNameOf(variable.name))];
    if (now && before.isSecret(variable) && !after.isSecret(now))
      return `${name} would no longer be secret; first give it the metadata \`secret: true\``;
    if (textIn(before, name) !== textIn(after, newNameOf(name))) return `the value of ${name} would change`;
  }
  const countsIn = (model: Model): number[] => Object.values(runChecks(model)).map(({ length }) => length);
  return countsIn(before).join() === countsIn(after).join() ? undefined : 'a check would give another answer';
}

type Sides<T> = readonly [before: T, after: T];

interface Change extends Place {
  readonly what: string;
}

const hasBlanks = ({ variables }: Model): boolean =>
  [...variables.values()].some(({ winner, members, removed }) => !winner && !members?.size && !removed);

/** `when` and `each` hold names, and show in which targets there are. */
const settingsOf = ({ template }: Target): string =>
  JSON.stringify({ ...template.settings, when: undefined, each: undefined });

interface Comparing {
  /** For a rename. Values are then compared too. */
  readonly newNameOf?: (name: string) => string;
  /** Files, from the current folder, whose content may change. */
  readonly spared?: ReadonlySet<string>;
}

/** Where the template made the first character that is no longer the same. */
function placeOfChange([before, after]: Sides<Renderer>, was: Target, now: Target | undefined): Place {
  const [old, next] = [renderText(before, was), now && renderText(after, now)];
  let at = 0;
  while (old && at < old.text.length && old.text[at] === next?.text[at]) at++;
  return (old && next && placeInTemplate(old, at)) ?? { file: was.template.file };
}

function changedTarget(
  configs: Sides<ConfigDir>,
  models: Sides<Model>,
  { newNameOf, spared }: Comparing,
): Change | undefined {
  const isRename = newNameOf !== undefined;
  const renderers: Sides<Renderer> = [
    { config: configs[0], model: models[0] },
    { config: configs[1], model: models[1] },
  ];
  const [was, made] = [renderTargets(renderers[0]), renderTargets(renderers[1])];
  const byPath = new Map(made.targets.map((target) => [target.path, target]));
  for (const target of was.targets.filter(({ shown }) => !spared?.has(fileOf(configs[0].app, shown)))) {
    const [now, { file }] = [byPath.get(target.path), target.template];
    if (now?.hash !== target.hash)
      return { what: `${target.shown} would change`, ...placeOfChange(renderers, target, now) };
    if (isRename && settingsOf(now) !== settingsOf(target))
      return { what: `other entries of files.yaml would match the template of ${target.shown}`, file };
  }
  const last = made.problems.at(-1);
  if (!isRename || !last || made.problems.length <= was.problems.length) return undefined;
  return { what: last.message, file: last.file, line: last.line };
}

/**
 * Why the project after an edit would not render all that it rendered before, under some rules. It needs no key and runs
 * no command.
 */
export function changedOutputs(before: Workspace, after: Workspace, comparing: Comparing = {}): Problem[] {
  const { newNameOf } = comparing;
  const problems: Problem[] = [];
  const configs = optionalConfigDirs(before).filter(({ templates }) => templates.length);
  if (!configs.length && !newNameOf) return [];
  const coverage = coverageOf(
    { ...before, project: { ...before.project, given: [] }, problems: [] },
    configs,
    problems,
  );
  const edited = new Map(configs.map(({ app }) => [app.configDir, openConfigDir(after.files, app)]));
  const ruleSets = [...coverage.ruleSets];
  if (ruleSets.every((rules) => rules.length)) ruleSets.push([]);
  for (const rules of ruleSets) {
    const modelsWith = (use: ModelUse): Sides<Model> => [before.modelFor(rules, use), after.modelFor(rules, use)];
    const models = modelsWith({ standIns: 'sources' });
    const value = newNameOf && changedValue(...models, newNameOf);
    // What gets its value only at an apply, from the environment or from --set, would keep a template from being compared.
    const all =
      newNameOf && hasBlanks(models[0]) ? [models, modelsWith({ standIns: 'sources', fillsBlanks: true })] : [models];
    const inTargets = (config: ConfigDir): Change[] => {
      const now = { ...(edited.get(config.app.configDir) ?? config), app: config.app };
      return all.flatMap((pair) => changedTarget([config, now], pair, comparing) ?? []);
    };
    const [change] = value ? [{ what: value }] : coverage.configsUnder(rules).flatMap(inTargets);
    if (!change) continue;
    const { what, ...place } = change;
    return [
      error('not-editable', `Under ${describeRules(rules)}, ${what}`, { ...place, hint: 'Nothing was changed.' }),
    ];
  }
  return problems.filter(({ code }) => code === 'limit');
}
