import { getOrAdd, once, type MapNode, type Notice, type Problem } from '@overmodel/text';
import type { Files } from '../files/files';
import { readDocuments, readText, type Documents } from '../documents/read-documents';
import type { Keyring } from '../keys/keyring';
import { findLayers } from '../layers/find';
import type { Layer, RuleDeclaration } from '../layers/layer';
import { joinRules, ruleSetKey } from '../layers/rule-set';
import { flatten } from '../settings/flatten';
import type { Flattened } from '../settings/setting';
import { mayHaveOwnRules, ownRulesOf } from './document-rules';

export interface ParsedLayer extends Omit<Documents, 'documents'> {
  readonly documents: readonly Flattened[];
}

/** All the layers of some model dirs. Each is parsed when it is first asked for, and only then. */
export interface Catalog {
  readonly layers: readonly Layer[];
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
  /** `verbatimNames` are the groups that other layers call `verbatim`. */
  read(layer: Layer, verbatimNames?: ReadonlySet<string>): ParsedLayer;
}

/** A file as one layer for each set of rules that its documents ask for. */
function splitByRules(layer: Layer, read: Documents): Map<Layer, Documents> {
  const byRules = new Map<string, { readonly layer: Layer; readonly documents: MapNode[] }>();
  for (const whole of read.documents) {
    const own = ownRulesOf(layer.file, whole);
    if (!own.ok) return new Map([[layer, { ...read, documents: [], problems: [...read.problems, own.error] }]]);
    for (const rules of own.value.ruleSets.map((set) => joinRules(layer.rules, set))) {
      if (rules)
        getOrAdd(byRules, ruleSetKey(rules), () => ({ layer: { ...layer, rules }, documents: [] })).documents.push(
          own.value.document,
        );
    }
  }
  if (!read.documents.length) return new Map([[layer, read]]);
  return new Map([...byRules.values()].map(({ layer: part, documents }) => [part, { ...read, documents }]));
}

function flattenLayer(layer: Layer, read: Documents, verbatimNames?: ReadonlySet<string>): ParsedLayer {
  const documents = read.documents.map((document) => flatten(document, { layer, verbatimNames }));
  const problems = [...read.problems, ...documents.flatMap((document) => document.problems)];
  return {
    ...read,
    documents,
    problems,
    notices: [...read.notices, ...documents.flatMap((document) => document.notices)],
  };
}

export function openCatalog(
  files: Files,
  entries: readonly string[],
  declared: readonly RuleDeclaration[],
  keyring?: Keyring,
): Catalog {
  const problems: Problem[] = [];
  const notices: Notice[] = [];
  const readers = new Map<Layer, () => Documents>();
  for (const layer of findLayers({ files, entries, declared, problems, notices })) {
    const decoded = readText(files, layer.file);
    const read = (): Documents => readDocuments(files, layer.file, decoded, keyring);
    if (!decoded.ok || !mayHaveOwnRules(decoded.value.text)) readers.set(layer, once(read));
    else for (const [part, documents] of splitByRules(layer, read())) readers.set(part, () => documents);
  }
  const documentsOf = (layer: Layer): Documents =>
    readers.get(layer)?.() ?? { documents: layer.document ? [layer.document] : [], problems: [], notices: [] };
  const parsed = new Map<Layer, Map<string, ParsedLayer>>();
  return {
    layers: [...readers.keys()],
    problems,
    notices,
    read(layer, verbatimNames) {
      const versions = getOrAdd(parsed, layer, () => new Map());
      return getOrAdd(versions, [...(verbatimNames ?? [])].join('\0'), () =>
        flattenLayer(layer, documentsOf(layer), verbatimNames),
      );
    },
  };
}
