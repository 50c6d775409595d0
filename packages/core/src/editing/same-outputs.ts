import { describeRules, type Model } from '@overmodel/model';
import { error, type Place, type Problem } from '@overmodel/text';
import { textOf } from '../project/values/assignments';
import { leafVariables } from '../project/values/leaves';
import { readVariable } from '../project/values/read-values';
import type { Workspace } from '../project/workspace';
import { optionalConfigDirs } from '../wanted/all-rules';
import { openConfigDir } from '../wanted/config-dir';
import { coverageOf } from '../wanted/coverage';
import { renderTargets } from '../wanted/targets';

/** What an edit may change: the names of variables. */
export interface Allowance {
  /** With it, values are compared too. */
  readonly newNameOf?: (name: string) => string;
}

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
  return undefined;
}

/** Why the project after an edit would not render all that it rendered before, under some rules. It needs no key and runs no command. */
export function changedOutputs(before: Workspace, after: Workspace, { newNameOf }: Allowance = {}): Problem[] {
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
    const old = before.modelFor(rules, { standIns: 'sources' });
    const now = after.modelFor(rules, { standIns: 'sources' });
    const refuse = (what: string, place: Place = {}): Problem[] => [
      error('not-editable', `Under ${describeRules(rules)}, ${what}`, { ...place, hint: 'Nothing was changed.' }),
    ];
    const value = newNameOf && changedValue(old, now, newNameOf);
    if (value) return refuse(value);
    for (const config of coverage.configsUnder(rules)) {
      const made = renderTargets({
        config: { ...(edited.get(config.app.configDir) ?? config), app: config.app },
        model: now,
      });
      const hashes = new Map(made.targets.map(({ path, hash }) => [path, hash]));
      const was = renderTargets({ config, model: old });
      const lost = was.targets.find(({ path, hash }) => hashes.get(path) !== hash);
      if (lost) return refuse(`${lost.shown} would change`, { file: lost.template.file });
      const last = made.problems.at(-1);
      if (newNameOf && last && made.problems.length > was.problems.length)
        return refuse(last.message, { file: last.file, line: last.line });
    }
  }
  return problems.filter(({ code }) => code === 'limit');
}
