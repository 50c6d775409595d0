import type { Problem } from '@overmodel/render';
import { getOrAdd } from '@overmodel/render';
import type { Files } from './files';
import type { MapNode } from './formats/node';
import { readDocuments, type Documents } from './formats/read';
import { findLayers, type Layer } from './layers/find';
import { flatten, type Flattened } from './variables/settings';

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

/** A layer that is not a file. */
export interface GivenLayer extends Layer {
  readonly node: MapNode;
}

export function openCatalog(files: Files, modelDirs: readonly string[]): Catalog {
  const problems: Problem[] = [];
  const parsed = new Map<Layer, ParsedLayer>();

  function parse(layer: Layer | GivenLayer): ParsedLayer {
    const {
      documents,
      problems: own,
      text,
    }: Documents = 'node' in layer ? { documents: [layer.node], problems: [] } : readDocuments(files, layer.file);
    const found = [...own];
    return {
      documents: documents.map((document) => flatten(document, layer, found)),
      problems: found,
      brokenText: text,
    };
  }

  return {
    layers: findLayers(files, modelDirs, problems),
    problems,
    read: (layer) => getOrAdd(parsed, layer, () => parse(layer)),
  };
}
