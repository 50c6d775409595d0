// Which of the layers with a `when` count.
import { describePlace, error, type Problem } from '@overmodel/text';
import { judgeCondition, namesInCondition } from '../expressions/condition';
import type { Values } from '../expressions/evaluate';
import type { Layer } from '../layers/layer';
import type { Findings } from '../settings/annotations';
import { isAtOrBelow } from '../names/key-path';
import type { Annotation, Flattened } from '../settings/setting';
import type { Catalog } from './catalog';
import { conditionOf, selfOf } from './conditions';

export interface JudgedLayer {
  readonly layer: Layer;
  readonly held: boolean;
  /** The names that its `when` reads. */
  readonly names: readonly string[];
}

const CHANGING_KEYS = ['env', 'type', 'each', 'merge', 'remove'];

function settingsOfValues({ settings, annotations }: Flattened): Pick<Annotation, 'name' | 'layer' | 'line'>[] {
  return [
    ...settings.filter(({ node }) => node.kind !== 'map'),
    ...annotations.filter(({ key }) => CHANGING_KEYS.includes(key)),
  ];
}

/** A layer that could switch another on or off would make the result depend on an order that nobody sees. */
function feedbackIn(catalog: Catalog, judged: readonly JudgedLayer[], reads: ReadonlyMap<string, Layer>): Problem[] {
  const settings = judged.flatMap(({ layer }) => catalog.read(layer).documents.flatMap(settingsOfValues));
  return settings.flatMap(({ name, layer, line }) => {
    const [, reader] = [...reads].find(([read]) => !read || isAtOrBelow(name, read) || isAtOrBelow(read, name)) ?? [];
    if (!reader) return [];
    const where = describePlace({ file: reader.file, line: reader.when?.line });
    const message = `${name} is set under a condition, but the \`when\` at ${where} reads it`;
    const hint = 'Set it in a document without a `when`.';
    return error('cycle', message, { file: layer.file, line, variable: name, hint });
  });
}

/** The variables that a resolved value is built from, at any remove. */
function ingredientsOf({ variables, references }: Values, name: string): string[] {
  const reached = new Set([variables.get(name) ?? []].flat());
  for (const variable of reached) for (const other of references.get(variable) ?? []) reached.add(other);
  return [...reached].map((variable) => variable.name);
}

/** `plain` is the model of the layers without a `when`. */
export function judgeLayers(
  catalog: Catalog,
  layers: readonly Layer[],
  plain: Values,
  findings: Findings,
): JudgedLayer[] {
  const reads = new Map<string, Layer>();
  const judged = layers.flatMap((layer): JudgedLayer | [] => {
    const condition = conditionOf(layer, catalog);
    if (!condition) return [];
    const judging = { ...findings, self: selfOf(layer), place: { file: layer.file, line: layer.when?.line } };
    const held = judgeCondition(condition, plain, judging);
    const names = namesInCondition(condition, judging);
    for (const name of names) for (const one of [name, ...ingredientsOf(plain, name)]) reads.set(one, layer);
    return { layer, held, names };
  });
  findings.problems.push(...feedbackIn(catalog, judged, reads));
  return judged;
}
