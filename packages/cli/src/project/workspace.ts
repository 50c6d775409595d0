import type { Catalog, Files, GivenLayer, Model, Rule, Sources } from '@overmodel/model';
import * as model from '@overmodel/model';
import { error, isError, once, type Problem } from '@overmodel/render';
import { createMask, type Mask } from '../secrets/mask';
import type { Options } from './options';
import { NO_MODEL, resolveProject, type Project } from './project';

export type Reading = Pick<model.ModelOptions, 'standIns' | 'alsoSecret'>;

/** A project with its model dirs listed. Models under any rules can be had from it, and share what was parsed. */
export interface Workspace {
  readonly project: Project;
  readonly options: Options;
  readonly files: Files;
  readonly catalog: Catalog;
  readonly sources: Sources;
  /** Of the project file, the options and the listing of the model dirs. */
  readonly problems: readonly Problem[];
  /** The settings are too broken to go on with. */
  readonly unusable: boolean;
  modelFor(rules: readonly Rule[], reading?: Reading): Model;
  /** Every layer merged, whatever its rules. Its values mean nothing; it tells what may be secret anywhere. */
  union(): Model;
  maskFor(...models: readonly Model[]): Mask;
}

export function openWorkspace(
  options: Options,
  project = resolveProject(options),
  files = model.diskFiles(project.cwd),
): Workspace {
  const { cwd, env, declared, modelDirs } = project;
  const problems = [...project.problems];
  const extraLayers = givenLayers(options, problems);
  if (!modelDirs.length && !options.layers?.length && !problems.some(isError)) problems.push(NO_MODEL);
  const catalog = model.openCatalog(files, modelDirs);
  const sources = model.openSources(files, {
    cwd,
    env,
    allowCommands: options.allowCommands,
    identityFiles: options.identityFiles,
  });
  const ruled = catalog.layers.filter(({ rules }) => rules.length);
  const union = once(() =>
    model.buildModel(catalog, [], { sources, declared, extraLayers: ruled, standIns: 'sources' }),
  );
  const masks = new WeakMap<Model, Mask>();
  return {
    project,
    options,
    files,
    catalog,
    sources,
    problems: [...problems, ...catalog.problems],
    unusable: problems.some(isError),
    modelFor: (rules, reading) => model.buildModel(catalog, rules, { sources, declared, extraLayers, ...reading }),
    union,
    maskFor(...models) {
      const mask =
        (models.length === 1 && masks.get(models[0]!)) || createMask(models, union, options.showSecrets ?? false);
      if (models.length === 1) masks.set(models[0]!, mask);
      return mask;
    },
  };
}

function givenLayers({ layers = [], set, assignments }: Options, problems: Problem[]): GivenLayer[] {
  const given: GivenLayer[] = [];
  function add(file: string, values: unknown, extras: Partial<GivenLayer>): void {
    try {
      const node = model.fromPlain(values);
      if (node.kind !== 'map') throw new TypeError('its values have to be an object');
      given.push({ file, rules: [], sensitive: false, literal: true, node, ...extras });
    } catch (cause) {
      problems.push(error('usage', `The layer ${file} cannot be used: ${model.causeOf(cause)}`));
    }
  }
  for (const { name, values, secret = false } of layers) add(name, values, { sensitive: secret });
  if (set) add('set', set, { final: true });
  if (assignments?.length) {
    add(
      '--set',
      {},
      {
        final: true,
        node: { kind: 'map', line: 0, pairs: assignments.map(([name, text]) => model.textPair(name, text, 0)) },
      },
    );
  }
  return given;
}

export interface Opened {
  /** None if the settings or the rules are wrong: anything said of a model then would mislead. */
  readonly model: Model | undefined;
  readonly problems: Problem[];
}

/** The model under the rules that the run was given. */
export function openModel(workspace: Workspace, reading?: Reading, given = workspace.project.given): Opened {
  const { project, catalog } = workspace;
  if (workspace.unusable) return { model: undefined, problems: [...workspace.problems] };
  const chosen = model.chooseRules(given, catalog.layers, project.declared, project.env);
  const listed = !catalog.problems.some(isError);
  const problems = [...workspace.problems, ...chosen.problems.filter(({ code }) => listed || code === 'usage')];
  if (chosen.problems.some(isError)) return { model: undefined, problems };
  const built = workspace.modelFor(chosen.rules, reading);
  return { model: built, problems: [...problems, ...built.problems] };
}
