import { getOrAdd, type Problem } from '@overmodel/text';
import type { Files } from '../files/files';
import { readDocuments, type Documents } from '../files/read-documents';
import { findLayers } from '../layers/find';
import type { Layer } from '../layers/layer';
import { flatten } from '../settings/flatten';
import type { Flattened } from '../settings/setting';

export interface ParsedLayer {
  readonly documents: readonly Flattened[];
  readonly problems: readonly Problem[];
  /** The text of a file that could not be parsed. */
  readonly brokenText?: string;
}

/** All the layers of some model dirs. Each is read when it is first asked for, and only then. */
export interface Catalog {
  readonly layers: readonly Layer[];
  readonly problems: readonly Problem[];
  read(layer: Layer): ParsedLayer;
}

export function openCatalog(files: Files, modelDirs: readonly string[]): Catalog {
  const problems: Problem[] = [];
  const parsed = new Map<Layer, ParsedLayer>();

  function parse(layer: Layer): ParsedLayer {
    const read: Documents = layer.document
      ? { documents: [layer.document], problems: [] }
      : readDocuments(files, layer.file);
    const found = [...read.problems];
    return {
      documents: read.documents.map((document) => flatten(document, layer, found)),
      problems: found,
      brokenText: read.brokenText,
    };
  }

  return {
    layers: findLayers(files, modelDirs, problems),
    problems,
    read: (layer) => getOrAdd(parsed, layer, () => parse(layer)),
  };
}
