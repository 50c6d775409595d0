import { givesRule, hasRule, ruleSetKey, ruleTexts, type ChosenRules, type Model } from '@overmodel/model';
import { asTyped, getOrAdd, isError, lacksKey, type Problem } from '@overmodel/text';
import type { App } from '../project/app';
import { matrixValuesOf, outputsOf, type RulesUsed } from '../project/outputs';
import { leftOutApps, reachedApps, type Project } from '../project/project';
import { worthTelling, type Workspace } from '../project/workspace';
import { openConfigDir, type ConfigDir } from '../templates/config-dir';
import type { renderTarget } from './target';
import { renderOutput, type Rendering } from './wanted';

/** What a run wants of every output. */
export interface Renderings {
  readonly renderings: readonly Rendering[];
  readonly fromEnv: NonNullable<ChosenRules['fromEnv']>;
  readonly problems: readonly Problem[];
}

export type Progress = (done: number, total: number) => void;

/** A matrix covers every environment, and few people have the keys to all. */
function withWayAround(problems: Problem[], renderings: readonly Rendering[]): Problem[] {
  if (!problems.some(lacksKey)) return problems;
  const isLocked = ({ wanted }: Rendering): boolean => wanted.problems.some(lacksKey);
  const locked = renderings.filter(isLocked).map(({ wanted }) => matrixValuesOf(wanted.output));
  const rule = renderings
    .flatMap(({ wanted }) => matrixValuesOf(wanted.output))
    .find((one) => locked.every((values) => givesRule(values, one.name) && !hasRule(values, one)));
  if (!rule || !locked.length) return problems;
  const advice = `To leave out the outputs that need it, narrow the run, as with:${asTyped(['--rule', ...ruleTexts([rule])])}`;
  return problems.map((one) => (lacksKey(one) ? { ...one, hint: [one.hint, advice].filter(Boolean).join('\n') } : one));
}

/** Outputs with the same rules share a model, and those of one app its templates. */
export function renderAll(
  workspace: Workspace,
  onProgress?: Progress,
  renderOne?: typeof renderTarget,
  apps?: readonly App[],
): Renderings {
  if (workspace.unusable) return { renderings: [], fromEnv: [], problems: workspace.problems };
  const { project, catalog, files } = workspace;
  const { outputs, problems: ofApps } = outputsOf(project, catalog.layers, apps);
  const ofRules = [...ofApps, ...outputs.flatMap(({ problems }) => problems)];
  const problems = [...workspace.problems, ...worthTelling(workspace, ofRules)];
  if (ofRules.some(isError)) return { renderings: [], fromEnv: [], problems };

  const models = new Map<string, Model>();
  const configs = new Map<string, ConfigDir>();
  const renderings = outputs.map((output, index): Rendering => {
    onProgress?.(index, outputs.length);
    const { app, rules } = output;
    const model = getOrAdd(models, ruleSetKey(rules), () => workspace.modelFor(rules));
    const config = getOrAdd(configs, app.configDir, () => openConfigDir(files, app));
    return renderOutput(workspace, { ...config, app }, model, output.siblings, renderOne);
  });
  // A `--set` is in use if any output uses it.
  const isIdleEverywhere = ({ code, variable }: Problem): boolean =>
    code !== 'unused-set' ||
    renderings.every(({ wanted }) =>
      wanted.problems.some((other) => other.code === code && other.variable === variable),
    );
  return {
    renderings,
    fromEnv: outputs.find(({ fromEnv }) => fromEnv?.length)?.fromEnv ?? [],
    problems: [
      ...problems,
      ...[...models.values()].flatMap((model) => model.problems),
      ...withWayAround(renderings.flatMap(({ wanted }) => wanted.problems).filter(isIdleEverywhere), renderings),
    ],
  };
}

/** For a command that looks at target dirs. */
export function renderReached(workspace: Workspace, onProgress?: Progress): Renderings {
  return renderAll(workspace, onProgress, undefined, reachedApps(workspace.project));
}

export function rulesUsed(project: Project, { renderings, fromEnv }: Renderings): RulesUsed {
  const outputs = renderings.map(({ wanted: { output } }) => ({
    app: output.app.declared?.name ?? '',
    targetDir: output.app.targetDir,
    rules: ruleTexts(output.rules),
  }));
  return {
    rules: outputs[0]?.rules.filter((rule) => outputs.every(({ rules }) => rules.includes(rule))) ?? [],
    ...(fromEnv.length && {
      rulesFromEnv: Object.fromEntries(fromEnv.map(({ name, value, variable }) => [`${name}=${value}`, variable])),
    }),
    ...(outputs[0]?.app && { outputs }),
    ...leftOutApps(project),
  };
}
