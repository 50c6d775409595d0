import type { Absent, Failed } from '@overmodel/render';
import { isError, manageable, notice, type Notice, type Problem } from '@overmodel/text';
import type { Declared } from '../layers/declaration';
import type { Layer } from '../layers/layer';
import { selectLayers } from '../layers/precedence';
import type { RuleSet } from '../layers/rule-set';
import { finalsInEnvironment } from '../merge/finals';
import { merge } from '../merge/merge';
import type { Merged, Variable } from '../merge/variable';
import type { StandIns } from '../resolve/resolution';
import { createResolver, type Resolver } from '../resolve/resolve';
import type { Findings } from '../settings/annotations';
import type { Flattened } from '../settings/setting';
import type { SopsLayer } from '../sops/sops-layer';
import type { Sources } from '../sources/sources';
import { absenceDescriber } from './absence';
import type { Catalog, ParsedLayer } from './catalog';
import { ignoredConditions } from './conditions';
import { documentsInOrder } from './document-order';
import { withEnvPrefix, type EnvPrefix } from './env-prefix';
import { itemsAnywhere } from './items-anywhere';
import { judgeLayers, type JudgedLayer } from './judge-layers';
import { secrecyIn, type SecrecyUse } from './secret-test';
import { springNotices } from './spring-notices';

/** How a model is to be read, where that differs from one command to the next. */
export interface ModelUse extends SecrecyUse {
  readonly standIns?: StandIns;
  /** A variable that is declared without a value gets a stand-in, the same whatever its name. */
  readonly fillsBlanks?: boolean;
  /** A model dir of secrets is not here, and may have the value of any secret. */
  readonly lacksSecretDir?: boolean;
  /** `envPrefix` does not reach it. */
  readonly isUnprefixed?: boolean;
  /** Only these layers are merged, whatever the rules select and their `when` says. */
  readonly only?: readonly Layer[];
  /** Messages do not name the rules, so that one cause reads the same under all of them. */
  readonly anyRules?: boolean;
}

interface BuildOptions extends ModelUse {
  readonly sources: Sources;
  readonly declared: Declared;
  /** Layers that beat the model dirs, weakest first. */
  readonly extraLayers?: readonly Layer[];
  /** It has every layer, to tell what any rules may have. No program runs for it, and what is locked is left out. */
  readonly isUnion?: boolean;
  readonly envPrefix?: EnvPrefix;
}

/** The variables under one set of rules. */
export interface Model extends Merged, Resolver {
  readonly rules: RuleSet;
  /** The layers that were merged, weakest first. */
  readonly layers: readonly Layer[];
  /** The layers with a `when` that the rules select. Only those that held are among `layers`. */
  readonly conditional: readonly JudgedLayer[];
  readonly catalog: Catalog;
  readonly sources: Sources;
  /** What is wrong with those layers. A problem with a value shows when it is looked up. */
  readonly problems: readonly Problem[];
  /** What is doubtful in those layers, whether or not a run uses it. */
  readonly layerNotices: readonly Notice[];
  /** Some layer could not be read whole, so what is secret is not known for sure. */
  readonly incomplete: boolean;
  /** The layers that are SOPS files. */
  readonly sops: ReadonlyMap<Layer, SopsLayer>;
  readonly use: ModelUse;
  isSecret(variable: Variable): boolean;
}

/** A group is plain data in every layer, so that an override of it is read as it was. A file's root speaks for that file alone. */
function verbatimNamesIn(layers: readonly ParsedLayer[]): Set<string> {
  const names = new Set<string>();
  for (const { name, key, value } of layers.flatMap(({ documents }) =>
    documents.flatMap(({ annotations }) => annotations),
  )) {
    if (key === 'verbatim' && name) names[value ? 'add' : 'delete'](name);
  }
  return names;
}

const CHECKED_TOO = 'To have it checked too, run this where it can be read.';

function lockedNotice({ file, needs, entry }: Layer): Notice {
  if (needs)
    return notice('locked-layer', 'This submodule is not checked out, and is left out', { file, hint: CHECKED_TOO });
  const message = entry?.through
    ? `This file cannot be read through ${entry.through[0]} here, and is left out`
    : 'This SOPS file cannot be read without its key, and is left out';
  return notice('locked-layer', message, { file, hint: CHECKED_TOO });
}

/** Adds a notice or a problem for each layer that is locked, and gives those problems. Only one of secrets has stand-ins. */
function weighLocked(catalog: Catalog, layers: readonly Layer[], options: BuildOptions, findings: Findings): Problem[] {
  const errors = layers.flatMap((layer) => {
    const { locked, sops } = catalog.read(layer);
    const { isUnion, standIns } = options;
    const isOfSecrets = layer.sensitive || sops !== undefined;
    const isLeftOut = isUnion ?? (standIns === 'passive' ? !layer.needs : standIns === 'secrets' && isOfSecrets);
    if (locked && isLeftOut) findings.notices.push(lockedNotice(layer));
    return locked && !isLeftOut ? locked : [];
  });
  findings.problems.push(...errors);
  return errors;
}

function mergeAll(
  catalog: Catalog,
  documents: readonly Flattened[],
  verbatimNames: ReadonlySet<string>,
  { isUnion, envPrefix, isUnprefixed, sources }: BuildOptions,
  findings: Findings,
): Merged {
  const merged = merge(
    documents,
    { verbatimNames, itemsAnywhere: (list) => itemsAnywhere(catalog, list), keepsItems: isUnion },
    findings,
  );
  if (!isUnion) findings.problems.push(...finalsInEnvironment(merged, sources.variable));
  if (!envPrefix?.names.length || isUnprefixed) return merged;
  return withEnvPrefix(merged, envPrefix, sources.variable, findings);
}

export function buildModel(catalog: Catalog, rules: RuleSet, options: BuildOptions): Model {
  if (options.only) return modelOf(catalog, rules, options.only, options);
  const selected = [...selectLayers(catalog.layers, rules, options.declared), ...(options.extraLayers ?? [])];
  const plain = modelOf(
    catalog,
    rules,
    selected.filter(({ when }) => !when),
    options,
  );
  if (plain.layers.length === selected.length) return plain;
  const findings: Findings = { problems: [], notices: [] };
  const conditional = judgeLayers(catalog, selected, plain, findings);
  const layers = selected.filter((layer) => conditional.every((one) => one.layer !== layer || one.held));
  const model = layers.length > plain.layers.length ? modelOf(catalog, rules, layers, options) : plain;
  // A layer that is switched off is still a part of its file.
  const ofOthers = conditional.flatMap(({ layer, held }) => (held ? [] : catalog.read(layer).problems));
  return {
    ...model,
    conditional,
    problems: [...model.problems, ...ofOthers, ...findings.problems],
    layerNotices: [...model.layerNotices, ...findings.notices],
  };
}

function modelOf(catalog: Catalog, rules: RuleSet, layers: readonly Layer[], options: BuildOptions): Model {
  const { declared, isUnion } = options;
  if (!isUnion) catalog.run(layers);
  const verbatimNames = verbatimNamesIn(layers.map((layer) => catalog.read(layer)));
  const parsed = layers.map((layer) => catalog.read(layer, verbatimNames));
  const problems = parsed.flatMap((layer) => layer.problems);
  const notices = [...catalog.notices, ...parsed.flatMap((layer) => layer.notices)];
  const locked = weighLocked(catalog, layers, options, { problems, notices });
  const documents = isUnion ? parsed.flatMap((layer) => layer.documents) : documentsInOrder(layers, parsed);
  if (catalog.hasPatterns) notices.push(...springNotices(documents, rules, declared));
  const merged = mergeAll(catalog, documents, verbatimNames, options, { problems, notices });
  notices.push(...ignoredConditions(catalog, merged.annotations));
  const describe = absenceDescriber(catalog, merged, options.anyRules ? [] : rules);
  const broken = parsed.filter((layer) => !layer.documents.length && layer.problems.some(isError));
  const unread = [...catalog.problems.filter(isError), ...locked];

  const incomplete = unread.length > 0 || problems.some((one) => isError(one) && one.code !== 'final-value');

  /** A variable that a broken file probably holds is not reported as missing on top of that. */
  function absent(kind: Absent['kind'], name: string): Absent | Failed {
    const words = broken.length ? name.split('.').filter((word) => !/^\d+$/.test(word)) : [];
    const cause =
      broken.find(({ brokenText }) => words.every((word) => brokenText?.includes(word) ?? true))?.problems ?? unread;
    return cause.length && !name.startsWith('@')
      ? { kind: 'failed', problems: cause }
      : { kind, name, describe: () => describe(kind, name) };
  }

  const { sources, standIns, fillsBlanks, lacksSecretDir, certainOnly, alsoSecret, anyRules, isUnprefixed } = options;
  const { isSecret, isSecretValue } = secrecyIn(merged, options);
  const sops = new Map(
    layers.flatMap((layer, index) => (parsed[index]?.sops ? [[layer, parsed[index].sops] as const] : [])),
  );
  return {
    ...merged,
    ...createResolver({
      merged,
      rules,
      sources,
      sops,
      standIns,
      fillsBlanks,
      lacksSecretDir,
      incomplete,
      hasLocked: parsed.some((layer) => layer.locked),
      declared,
      isSecret,
      isSecretValue,
      absent,
    }),
    sops,
    use: { standIns, fillsBlanks, lacksSecretDir, certainOnly, alsoSecret, anyRules, isUnprefixed },
    rules,
    layers,
    conditional: [],
    catalog,
    problems: manageable(problems),
    layerNotices: notices,
    incomplete,
    sources,
    isSecret,
  };
}
