import type { Absent, Failed } from '@overmodel/render';
import { isError, manageable, notice, type Notice, type Problem } from '@overmodel/text';
import type { Layer, RuleDeclaration } from '../layers/layer';
import { selectLayers } from '../layers/precedence';
import type { RuleSet } from '../layers/rule-set';
import { merge } from '../merge/merge';
import type { Merged, Variable } from '../merge/variable';
import type { StandIns } from '../resolve/resolution';
import { createResolver, type Resolver } from '../resolve/resolve';
import type { SopsLayer } from '../sops/sops-layer';
import type { Sources } from '../sources/sources';
import { absenceDescriber } from './absence';
import type { Catalog, ParsedLayer } from './catalog';
import { itemsAnywhere } from './items-anywhere';
import { secrecyIn, type SecrecyUse } from './secret-test';

/** How a model is to be read, where that differs from one command to the next. */
export interface ModelUse extends SecrecyUse {
  readonly standIns?: StandIns;
  /** A variable that is declared without a value gets a stand-in, the same whatever its name. */
  readonly fillsBlanks?: boolean;

  /** Only these layers are merged, whatever the rules select. */
  readonly only?: readonly Layer[];
  /** Messages do not name the rules, so that one cause reads the same under all of them. */
  readonly anyRules?: boolean;
}

export interface BuildOptions extends ModelUse {
  readonly sources: Sources;
  readonly declared: readonly RuleDeclaration[];
  /** Layers that beat the model dirs, weakest first. */
  readonly extraLayers?: readonly Layer[];
  /** As in `MergeOptions`. */
  readonly keepsItems?: boolean;
  /** A layer whose names are encrypted, and whose key is not at hand, is left out with a notice. */
  readonly skipsLocked?: boolean;
}

/** The variables under one set of rules. */
export interface Model extends Merged, Resolver {
  readonly rules: RuleSet;
  /** The layers that were merged, weakest first. */
  readonly layers: readonly Layer[];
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

const lockedNotice = ({ file }: Problem): Notice =>
  notice('locked-layer', 'This SOPS file cannot be read without its key, and is left out', {
    file,
    hint: 'Give its key to have it checked too.',
  });

export function buildModel(catalog: Catalog, rules: RuleSet, options: BuildOptions): Model {
  const layers = options.only ?? [
    ...selectLayers(catalog.layers, rules, options.declared),
    ...(options.extraLayers ?? []),
  ];
  const verbatimNames = verbatimNamesIn(layers.map((layer) => catalog.read(layer)));
  const parsed = layers.map((layer) => catalog.read(layer, verbatimNames));
  const problems = parsed.flatMap((layer) => layer.problems);
  const notices = [...catalog.notices, ...parsed.flatMap((layer) => layer.notices)];
  const locked = parsed.flatMap((layer) => layer.locked ?? []);
  const skipsLocked = options.skipsLocked ?? options.standIns === 'secrets';
  if (skipsLocked) notices.push(...locked.map(lockedNotice));
  else problems.push(...locked);
  const merged = merge(
    parsed.flatMap((layer) => layer.documents),
    { verbatimNames, itemsAnywhere: (list) => itemsAnywhere(catalog, list), keepsItems: options.keepsItems },
    { problems, notices },
  );
  const describe = absenceDescriber(catalog, merged, options.anyRules ? [] : rules);
  const broken = parsed.filter((layer) => !layer.documents.length && layer.problems.some(isError));
  const unread = [...catalog.problems.filter(isError), ...(skipsLocked ? [] : locked)];

  const incomplete = unread.length > 0 || problems.some(isError);

  /** A variable that a broken file probably holds is not reported as missing on top of that. */
  function absent(kind: Absent['kind'], name: string): Absent | Failed {
    const words = broken.length ? name.split('.').filter((word) => !/^\d+$/.test(word)) : [];
    const cause =
      broken.find(({ brokenText }) => words.every((word) => brokenText?.includes(word) ?? true))?.problems ?? unread;
    return cause.length && !name.startsWith('@')
      ? { kind: 'failed', problems: cause }
      : { kind, name, describe: () => describe(kind, name) };
  }

  const { sources, standIns, fillsBlanks, certainOnly, alsoSecret, anyRules } = options;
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
      incomplete,
      hasLocked: locked.length > 0,
      isSecret,
      isSecretValue,
      absent,
    }),
    sops,
    use: { standIns, fillsBlanks, certainOnly, alsoSecret, anyRules },
    rules,
    layers,
    problems: manageable(problems),
    layerNotices: notices,
    incomplete,
    sources,
    isSecret,
  };
}
