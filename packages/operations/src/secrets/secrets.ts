import {
  allCombinations,
  describeUnknownKey,
  doubtfulEntries,
  encryptedIn,
  findKey,
  impossibleEntries,
  isKeyName,
  openWorkspace,
  pinnedRules,
  plainSecretsIn,
  staleRecipients,
  storedInFile,
  type Options,
  type Storage,
  type StoredSecret,
  type Workspace,
} from '@overmodel/core';
import {
  mayBeSelected,
  ruleTexts,
  selectLayers,
  type Layer,
  type PublicKey,
  type Reader,
  type RuleSet,
} from '@overmodel/model';
import { compile, mayHoldTags, render } from '@overmodel/render';
import { conclude, error, isError, once, type Problem, type Report } from '@overmodel/text';

export interface SecretsOptions extends Options {
  /** Only what this key opens: its name, or the public key. */
  readonly key?: string;
}

export interface ListedSecret {
  /** None for a SOPS file whose names cannot be read without its key. */
  readonly variable?: string;
  /** The layer's file, and its rules. */
  readonly file: string;
  readonly line?: number;
  readonly rules: readonly string[];
  /** The file that holds the value, if the layer only names it. */
  readonly valueFile?: string;
  readonly storage: Storage;
  /** The names of the keys that open it. None if it is plain, or does not say. */
  readonly recipients?: readonly string[];
}

export interface SecretsReport extends Report {
  readonly secrets: readonly ListedSecret[];
  /** With a key, how many plain secrets there are. They need no key, and are not listed. */
  readonly plain?: number;
}

type Found = Omit<ListedSecret, 'recipients'> & { readonly readers?: readonly Reader[] };

/** A path with tags stands for one file under each set of rules. */
function withEachFile(workspace: Workspace, secret: StoredSecret, ruleSets: () => readonly RuleSet[]): StoredSecret[] {
  const { setting } = secret;
  const { node, layer } = setting;
  if (node.kind !== 'file' || !mayHoldTags(node.path)) return [secret];
  const paths = ruleSets()
    .filter((rules) => selectLayers([layer], rules, workspace.project.declared).length)
    .map((rules) => render(compile('', node.path), workspace.modelFor(rules, { standIns: 'sources' }).lookup))
    .filter((path) => !path.problems.some(isError) && !path.segments().some((segment) => segment.secret))
    .map(({ text }) => text);
  return paths.length ? [...new Set(paths)].map((path) => storedInFile(workspace, setting, path)) : [secret];
}

function secretsIn(workspace: Workspace, layer: Layer, ruleSets: () => readonly RuleSet[]): Found[] {
  const place = { file: layer.file, rules: ruleTexts(layer.rules) };
  // Only its program knows what it holds, and for whom.
  if (layer.entry?.through) return layer.sensitive ? [{ ...place, storage: 'unknown' }] : [];
  const { locked, sops } = workspace.catalog.read(layer);
  if (locked) return [{ ...place, storage: 'sops', readers: sops?.readers }];
  const isSecret = ({ storage, setting }: StoredSecret): boolean =>
    storage === 'age' || storage === 'sops' || workspace.secretAnywhere().hasName(setting.name);
  const encrypted = encryptedIn(workspace, layer).flatMap((one) => withEachFile(workspace, one, ruleSets));
  return [...encrypted.filter(isSecret), ...plainSecretsIn(workspace, layer)]
    .sort((a, b) => a.setting.line - b.setting.line)
    .map(({ setting, file, storage, readers }) => ({
      variable: setting.name,
      ...place,
      line: setting.line,
      ...(setting.node.kind === 'file' && { valueFile: file }),
      storage,
      readers,
    }));
}

/** A leaver's name may be gone from the project file, and a lost key's may stand for a new one. The messages still have both. */
function openedBy(given: string, named: readonly PublicKey[], all: readonly Found[], problems: Problem[]): Found[] {
  const key = findKey(named, given);
  const seen = all.flatMap(({ readers = [] }) => readers);
  const prints = new Set(
    [...(key ? [key] : []), ...seen.filter(({ name }) => name === given)].map((one) => one.fingerprint),
  );
  if (!prints.size) {
    const { message, hint } = describeUnknownKey(named, given);
    const more = isKeyName(given) ? ' For a key that is no longer listed, give the public key itself.' : '';
    problems.push(error('usage', message, { hint: hint + more }));
    return [];
  }
  return all.filter(
    ({ storage, readers }) => storage !== 'plain' && (readers?.some((one) => prints.has(one.fingerprint)) ?? true),
  );
}

/** Each secret by layer: how it is stored, and for whom. It needs no key. With rules, only the layers that a run under them may have. */
export function listSecrets({ key, ...options }: SecretsOptions): SecretsReport {
  const workspace = openWorkspace(options);
  const { project, catalog } = workspace;
  const problems: Problem[] = [];
  const pinned = pinnedRules(workspace, problems);
  if (pinned) problems.push(...workspace.leftOutWithin(pinned), ...workspace.union().problems.filter(isError));
  if (!pinned || problems.some(isError)) return { ...conclude(problems, project), secrets: [] };
  const combinations = pinned.length ? allCombinations(workspace, problems) : undefined;
  const ruleSets = once(() => combinations ?? allCombinations(workspace, []));
  const layers = catalog.layers
    .filter((layer) => mayBeSelected(layer, pinned, project.declared))
    .sort((a, b) => a.rules.length - b.rules.length);
  const all = layers.flatMap((layer) => secretsIn(workspace, layer, ruleSets));
  const named = project.secrets.keys ?? [];
  const shown = key === undefined ? all : openedBy(key, named, all, problems);
  const nameOf = ({ name, fingerprint }: Reader): string =>
    named.find((one) => one.fingerprint === fingerprint)?.name ??
    (named.some((one) => one.name === name) ? `an old key of ${name}` : name);
  const notices = [...doubtfulEntries(workspace), ...staleRecipients(workspace, layers)];
  return {
    ...conclude([...problems, ...impossibleEntries(workspace)], project, { shown: notices }),
    secrets: shown.map(({ readers, ...rest }) => ({ ...rest, ...(readers && { recipients: readers.map(nameOf) }) })),
    ...(key !== undefined && { plain: all.filter(({ storage }) => storage === 'plain').length }),
  };
}
