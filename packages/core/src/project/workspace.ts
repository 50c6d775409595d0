import { dirname } from 'node:path';
import {
  buildModel,
  type Catalog,
  type Files,
  isConditional,
  isDeclaredOpen,
  isPassive,
  knownSecrets,
  type Layer,
  type LayerUses,
  mayBeSelected,
  type Merged,
  type Model,
  type ModelUse,
  openCatalog,
  openSources,
  readText,
  type RuleSet,
  type SecretAnywhere,
  secretAnywhereIn,
  selectLayers,
  type Sources,
  usesInLayers,
  type Variable,
} from '@overmodel/model';
import {
  causeOf,
  error,
  fromPlain,
  getOrAdd,
  isError,
  NOWHERE,
  once,
  textPair,
  type Node,
  type Problem,
} from '@overmodel/text';
import { createMask, type Mask } from '../masking/mask';
import { maskedFailure } from '../masking/program-output';
import type { App } from './app';
import { envPrefixOf, unusedEnvNotices } from './env-prefix';
import { leftOutLayers, leftOutProblem } from './left-out';
import type { Options } from './options';
import { liesInProject, NO_MODEL, type Project, resolveProject } from './project';
import { conditionProblems, impliedNameProblems, rulesOfRun } from './run-rules';
import { unfinishedEditOf } from './unfinished-edit';

/** A project with its model dirs listed. Models under any rules can be had from it, and share what was parsed. */
export interface Workspace {
  readonly project: Project;
  readonly options: Options;
  readonly files: Files;
  readonly catalog: Catalog;
  /** The caller's own, and those of `--set`. */
  readonly extraLayers: readonly Layer[];
  readonly sources: Sources;
  /** Of the project file, the options and the listing of the model dirs. */
  readonly problems: readonly Problem[];
  /** Only for a command that renders under many sets of rules. */
  readonly cachesRenders?: boolean;
  /** The settings are too broken to go on with. */
  readonly unusable: boolean;
  modelFor(rules: RuleSet, use?: ModelUse): Model;
  /** The same model as one app has it: `envPrefix` does not reach a matrix or a host. */
  modelOfApp(app: App, model: Model): Model;
  /** An error for each layer that a sparse checkout leaves out, and that these rules select. */
  readonly leftOutUnder: (rules: RuleSet) => Problem[];
  /** The same for each that they do not exclude, and for each such submodule that is not checked out. */
  leftOutWithin(pinned: RuleSet): Problem[];
  /** Every layer merged, whatever its rules. Its values mean nothing; it tells what may be secret anywhere. */
  union(): Model;
  /** The names that the layers refer to. */
  layerUses(): LayerUses;
  secretAnywhere(): SecretAnywhere;
  /** The same model for what is shown: what is secret under any rules is secret in it, unless its own metadata calls it open. */
  guarded(model: Model): Model;
  /** What makes a model so, as its `alsoSecret`. */
  isSecretAnywhere(variable: Variable, merged: Merged): boolean;
  maskFor(model: Model, ...others: readonly Model[]): Mask;
}

/** `elsewhere` has the model and the templates, if they are not to be read from the disk. */
export function openWorkspace(options: Options, resolved = resolveProject(options), elsewhere?: Files): Workspace {
  const project = elsewhere ? { ...resolved, inputs: resolved.inputs.over(elsewhere) } : resolved;
  const { inputs, declared, modelDirs } = project;
  const { files } = inputs;
  const { showSecrets = false } = options;
  const problems = [...project.problems];
  if (!elsewhere && modelDirs.length) problems.push(...unfinishedEditOf(project));
  const extraLayers = givenLayers(options, problems);
  if (!modelDirs.length && !options.layers?.length && !problems.some(isError)) problems.push(NO_MODEL);
  const liesAtHome = (file: string): boolean =>
    inputs.mounts.locate(file) !== undefined ||
    liesInProject(
      project,
      file,
      project.settingsFiles.map((one) => dirname(one)),
    );
  const sources = openSources(inputs, project, isPassive() ? liesAtHome : undefined);
  function conceal(output: string, { file, sensitive }: Layer): string {
    const source = sensitive ? readText(files, file) : undefined;
    return showSecrets ? output : maskedFailure(output, knownSecrets(union()), source?.ok ? source.value.text : '');
  }
  const catalog = openCatalog(files, modelDirs, declared, { sources, conceal, parses: options.parses });
  /** What is made of all layers, until a program has given one more. */
  function ofAllLayers<T>(make: () => T): () => T {
    const made = new Map<number, T>();
    return () => getOrAdd(made, catalog.countOfRuns(), make);
  }
  const union = ofAllLayers(() => {
    const { layers } = catalog;
    const only = [...layers.filter((layer) => !isConditional(layer)), ...layers.filter(isConditional)];
    return buildModel(catalog, [], { sources, declared, only, standIns: 'sources', isUnion: true });
  });
  const envPrefix = envPrefixOf(project);
  const masks = new WeakMap<Model, WeakMap<Model, Mask>>();
  const guardedModels = new WeakMap<Model, Model>();
  const layerUses = ofAllLayers(() => usesInLayers(catalog, union()));
  const anywhere = ofAllLayers(() => secretAnywhereIn(union(), layerUses));
  const isSecretAnywhere = (variable: Variable, merged: Merged): boolean =>
    !isDeclaredOpen(merged, variable) && anywhere().hasName(variable.name, variable.winner);
  const leftOut = once(() => (elsewhere ? [] : leftOutLayers(project)));
  const asLeftOut = ({ file }: Layer): Problem => leftOutProblem('layer of the model', file);
  const leftOutUnder = (rules: RuleSet): Problem[] => selectLayers(leftOut(), rules, declared).map(asLeftOut);
  function modelFor(rules: RuleSet, use?: ModelUse): Model {
    const standIns = isPassive() && use?.standIns !== 'sources' ? 'passive' : use?.standIns;
    const model = buildModel(catalog, rules, { sources, declared, extraLayers, envPrefix, ...use, standIns });
    const lacking = leftOutUnder(rules);
    const unused = envPrefix?.names.length && !use?.isUnprefixed ? unusedEnvNotices(envPrefix, model, union) : [];
    if (!lacking.length && !unused.length) return model;
    return { ...model, problems: [...lacking, ...model.problems], layerNotices: [...model.layerNotices, ...unused] };
  }
  const unprefixed = new WeakMap<Model, Model>();
  const ofConditions = catalog.problems.length
    ? []
    : [...conditionProblems(project, catalog.layers), ...impliedNameProblems(project, catalog.layers)];
  return {
    project,
    options,
    files,
    catalog,
    extraLayers,
    sources,
    problems: [...problems, ...catalog.problems, ...ofConditions],
    unusable: problems.some(isError),
    modelFor,
    leftOutUnder,
    modelOfApp(app, model) {
      if (!(app.declared?.matrix || app.hosts) || !envPrefix?.names.length || model.use.isUnprefixed) return model;
      return getOrAdd(unprefixed, model, () => modelFor(model.rules, { ...model.use, isUnprefixed: true }));
    },
    leftOutWithin(pinned) {
      const mayCount = (layer: Layer): boolean => mayBeSelected(layer, pinned, declared);
      const absent = catalog.layers.filter((layer) => layer.needs && !(layer.sensitive && options.fakeSecrets));
      return [
        ...leftOut().filter(mayCount).map(asLeftOut),
        ...absent.filter(mayCount).flatMap((layer) => catalog.read(layer).locked ?? []),
      ];
    },
    layerUses,
    secretAnywhere: anywhere,
    isSecretAnywhere,
    guarded(model) {
      if (model.use.alsoSecret) return model;
      return getOrAdd(guardedModels, model, () =>
        modelFor(model.rules, { ...model.use, alsoSecret: isSecretAnywhere }),
      );
    },
    union,
    maskFor(model, ...others) {
      const make = (): Mask => createMask([model, ...others], union, showSecrets);
      if (others.length > 1) return make();
      const byOther = getOrAdd(masks, model, () => new WeakMap());
      return getOrAdd(byOther, others[0] ?? model, make);
    },
  };
}

export function givenLayers({ layers = [], set, assignments }: Options, problems: Problem[]): Layer[] {
  const given: Layer[] = [];
  function add(file: string, read: () => Node, extras: Partial<Layer>): void {
    try {
      const document = read();
      if (document.kind !== 'map') throw new TypeError('its values have to be an object');
      given.push({ file, rules: [], sensitive: false, literal: true, document, ...extras });
    } catch (cause) {
      problems.push(error('usage', `The layer ${file} cannot be used: ${causeOf(cause)}`));
    }
  }
  for (const { name, values, secret = false } of layers) add(name, () => fromPlain(values), { sensitive: secret });
  if (set) add('set', () => fromPlain(set), { byCaller: true });
  const pairs = assignments?.map(([name, text]) => textPair(name, NOWHERE, text, NOWHERE));
  if (pairs?.length) add('--set', () => ({ kind: 'map', ...NOWHERE, pairs }), { byCaller: true });
  return given;
}

interface Opened {
  /** None if the settings or the rules are wrong: anything said of a model then would mislead. */
  readonly model: Model | undefined;
  readonly problems: Problem[];
}

/** While a model dir cannot be listed, what rules seem to lack says nothing. */
export function worthTelling({ catalog }: Workspace, ofRules: readonly Problem[]): readonly Problem[] {
  return catalog.problems.some(isError) ? ofRules.filter(({ code }) => code === 'usage') : ofRules;
}

/** The model under the rules that the run was given. */
export function openModel(workspace: Workspace, use?: ModelUse, given = workspace.project.given): Opened {
  const { project, catalog } = workspace;
  if (workspace.unusable) return { model: undefined, problems: [...workspace.problems] };
  const chosen = rulesOfRun(project, catalog.layers, given);
  const problems = [...workspace.problems, ...worthTelling(workspace, chosen.problems)];
  if (chosen.problems.some(isError)) return { model: undefined, problems };
  const model = workspace.modelFor(chosen.rules, use);
  return { model, problems: [...problems, ...model.problems] };
}
