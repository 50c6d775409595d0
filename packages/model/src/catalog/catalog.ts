import { getOrAdd, once, type Notice, type Problem } from '@overmodel/text';
import { readDocuments, readText, type Documents } from '../documents/read-documents';
import type { KnownNames } from '../expressions/operands';
import type { Files } from '../files/files';
import { absentSubmodule } from '../files/walk';
import type { Declared } from '../layers/declaration';
import { holdsRulePart, type ModelDir } from '../layers/entry';
import { findLayers } from '../layers/find';
import type { Layer } from '../layers/layer';
import { knownRules } from '../layers/spelling';
import { flatten } from '../settings/flatten';
import type { Flattened } from '../settings/setting';
import type { Sources } from '../sources/sources';
import { declaredNamesIn } from './declared-names';
import { mayHaveOwnRules } from './document-rules';
import { splitByRules, type SomeDocuments } from './split';
import { readThrough, type Conceal } from './through';

export interface ParsedLayer extends Omit<SomeDocuments, 'documents'> {
  readonly documents: readonly Flattened[];
}

/** All the layers of some model dirs. Each is parsed when it is first asked for, and only then. */
export interface Catalog extends KnownNames {
  readonly layers: readonly Layer[];
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
  /** Some entry is a pattern. */
  readonly hasPatterns: boolean;
  /** `verbatimNames` are the groups that other layers call `verbatim`. */
  read(layer: Layer, verbatimNames?: ReadonlySet<string>): ParsedLayer;
  /** Runs the programs that these layers are read `through`. Until then, such a layer is empty. */
  run(layers: readonly Layer[]): void;
  /** How many of those programs have been run. */
  countOfRuns(): number;
}

interface CatalogOptions {
  /** Without them, nothing is decrypted or run. */
  readonly sources?: Sources;
  readonly conceal?: Conceal;
  readonly parses?: Parses;
}

/** What each file was last parsed to, for a process that opens one project again and again. */
export type Parses = Map<string, { readonly text: string; readonly documents: Documents }>;

const EMPTY: Documents = { documents: [], problems: [], notices: [] };

function flattenLayer(layer: Layer, read: SomeDocuments, verbatimNames?: ReadonlySet<string>): ParsedLayer {
  const { group, entry } = layer;
  const options = { layer, verbatimNames, group, verbatim: entry?.verbatim };
  const documents = read.documents.map((document) => flatten(document, options));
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
  entries: readonly ModelDir[],
  declared: Declared,
  { sources, conceal, parses }: CatalogOptions = {},
): Catalog {
  const problems: Problem[] = [];
  const notices: Notice[] = [];
  const readers = new Map<Layer, () => SomeDocuments>();
  const printed = new Map<Layer, Documents>();
  const found = findLayers({ files, entries, declared, problems, notices });
  const wholeFiles = new Map<Layer, Documents>();
  const known: KnownNames = {
    ...declaredNamesIn(found, (layer) => (layer.needs || layer.entry?.through ? [] : readFile(layer).documents)),
    ruleNames: once(() => [...knownRules(found, declared).keys()]),
  };
  for (const layer of found) {
    const { file, needs, entry } = layer;
    if (needs) readers.set(layer, () => ({ ...EMPTY, locked: absentSubmodule(file) }));
    else if (entry?.through) readers.set(layer, () => printed.get(layer) ?? EMPTY);
    else addFile(layer);
    // So that it is among the inputs, whether or not its program runs.
    if (entry?.through && !needs) readText(files, file);
  }

  function readFile(layer: Layer, decoded?: ReturnType<typeof readText>): Documents {
    const reading = { keyring: sources?.keyring, isNamed: layer.group !== undefined, verbatim: layer.entry?.verbatim };
    return getOrAdd(wholeFiles, layer, () => {
      const text = parses && decoded?.ok ? decoded.value.text : undefined;
      const key = `${layer.file}\0${reading.isNamed} ${reading.verbatim}`;
      const known = parses?.get(key);
      if (known && known.text === text) return known.documents;
      const documents = readDocuments(files, layer.file, decoded, reading);
      if (text !== undefined) parses?.set(key, { text, documents });
      return documents;
    });
  }

  function addFile(layer: Layer): void {
    const decoded = readText(files, layer.file);
    const read = (): Documents => readFile(layer, decoded);
    if (!decoded.ok || !mayHaveOwnRules(decoded.value.text)) return void readers.set(layer, read);
    for (const [part, documents] of splitByRules(layer, read(), declared, known)) readers.set(part, () => documents);
  }

  const documentsOf = (layer: Layer): SomeDocuments =>
    readers.get(layer)?.() ?? { ...EMPTY, documents: layer.document ? [layer.document] : [] };
  const parsed = new Map<Layer, Map<string, ParsedLayer>>();
  const layers = [...readers.keys()];
  return {
    ...known,
    ruleNames: once(() => [...knownRules(layers, declared).keys()]),
    layers,
    problems,
    notices,
    hasPatterns: entries.some(({ path }) => holdsRulePart(path)),
    read(layer, verbatimNames) {
      const versions = getOrAdd(parsed, layer, () => new Map());
      return getOrAdd(versions, [...(verbatimNames ?? [])].join('\0'), () =>
        flattenLayer(layer, documentsOf(layer), verbatimNames),
      );
    },
    run(selected) {
      for (const layer of selected) {
        if (!sources || !layer.entry?.through || layer.needs || printed.has(layer)) continue;
        printed.set(layer, readThrough(layer, sources, conceal));
        parsed.delete(layer);
      }
    },
    countOfRuns: () => printed.size,
  };
}
