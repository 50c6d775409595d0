// Whether a name exists under any rules. It is needed before any merge, so it goes by what each file spells.
import { mayHoldTags } from '@overmodel/render';
import { getOrAdd, type MapNode } from '@overmodel/text';
import type { KnownNames } from '../expressions/operands';
import type { Layer } from '../layers/layer';
import { flatten } from '../settings/flatten';
import { namesAbove } from '../names/key-path';
import type { Setting } from '../settings/setting';

interface NamesOfFile {
  readonly names: ReadonlySet<string>;
  /** Those that may have members which no file spells. */
  readonly open: ReadonlySet<string>;
}

const mayHaveAnyMember = ({ node }: Setting): boolean =>
  node.kind === 'scalar' ? mayHoldTags(node.text) : ['list', 'file', 'command'].includes(node.kind);

function namesIn(layer: Layer, documents: readonly MapNode[]): NamesOfFile {
  const [names, open] = [new Set<string>(), new Set<string>()];
  for (const document of documents) {
    const { settings, annotations } = flatten(document, { layer, group: layer.group, verbatim: layer.entry?.verbatim });
    for (const setting of settings) {
      for (const name of [setting.name, ...namesAbove(setting.name)]) names.add(name);
      if (mayHaveAnyMember(setting)) open.add(setting.name);
    }
    for (const { name, key } of annotations) if (key === 'each') open.add(name);
  }
  return { names, open };
}

/** A file is parsed only if the files before it lack the name. */
export function declaredNamesIn(
  layers: readonly Layer[],
  read: (layer: Layer) => readonly MapNode[],
): Omit<KnownNames, 'ruleNames'> {
  const ordered = layers.toSorted((a, b) => a.rules.length - b.rules.length);
  const [byLayer, answers] = [new Map<Layer, NamesOfFile>(), new Map<string, boolean>()];
  const namesOf = (layer: Layer): NamesOfFile => getOrAdd(byLayer, layer, () => namesIn(layer, read(layer)));
  function has(layer: Layer, name: string): boolean {
    const { names, open } = namesOf(layer);
    const plain = name.replace(/\.value(?=\.|$)/g, '');
    return names.has(name) || names.has(plain) || namesAbove(name).some((above) => open.has(above));
  }
  // What a program prints is not known until it has run.
  const mayHaveAny = layers.some(({ entry }) => entry?.through);
  return {
    declares: (name) => getOrAdd(answers, name, () => mayHaveAny || ordered.some((layer) => has(layer, name))),
    variableNames: () => [...new Set(ordered.flatMap((layer) => [...namesOf(layer).names]))],
  };
}
