// A model file as something to edit: its editor, the names of its keys, and how it spells a value.
import { hasAllRules, maybeSops, ownRulesOf, parserFor, whenOf, type Layer } from '@overmodel/model';
import { compile, dottedName, render, scalar, type FormatName, type Template } from '@overmodel/render';
import {
  envEditor,
  failure,
  getOrAdd,
  iniEditor,
  isError,
  json5Parser,
  jsonEditor,
  leafPairs,
  pairAt,
  parseDocuments,
  propertiesEditor,
  success,
  tomlEditor,
  yamlEditor,
  yamlParser,
  type Editor,
  type Flaw,
  type LeafPair,
  type Node,
  type Result,
  type Spelled,
} from '@overmodel/text';

interface Dialect {
  readonly editor: Editor;
  readonly format: FormatName;
  /** Documents with one key. The first is for a value that may stand bare. */
  readonly samples: readonly string[];
}

const JSON_SAMPLES = ['{"k": {{v}}}', '{"k": "{{v}}"}'];

const DIALECTS: readonly Dialect[] = [
  { editor: { ...yamlEditor, parser: yamlParser }, format: 'yaml', samples: ['k: {{v}}', "k: '{{v}}'", 'k: "{{v}}"'] },
  { editor: jsonEditor, format: 'json', samples: JSON_SAMPLES },
  { editor: { ...jsonEditor, parser: json5Parser }, format: 'json', samples: JSON_SAMPLES },
  { editor: tomlEditor, format: 'toml', samples: ['k = {{v}}', 'k = "{{v}}"', "k = '{{v}}'"] },
  { editor: propertiesEditor, format: 'properties', samples: ['k={{v}}'] },
  { editor: envEditor, format: 'env', samples: ['k={{v}}', 'k="{{v}}"', "k='{{{v}}}'", 'k=`{{{v}}}`'] },
  { editor: iniEditor, format: 'ini', samples: ['k = {{v}}', 'k = "{{v}}"', "k = '{{v}}'"] },
];

export interface ModelFile extends Dialect {
  readonly text: string;
  readonly documents: readonly Node[];
}

/** A pair of a model file, with the name of its variable or of its metadata. */
export interface NamedPair extends LeafPair {
  readonly name: string;
  readonly document: number;
}

export function openModelFile(file: string, text: string): Result<ModelFile, Flaw> {
  if (maybeSops(text) && /sops/.test(text))
    return failure({ offset: 0, cause: 'it is encrypted with SOPS, so only `sops edit` can change it' });
  const parser = parserFor(file);
  const dialect = DIALECTS.find(({ editor }) => editor.parser === parser);
  if (!dialect)
    return failure({ offset: 0, cause: `overmodel reads ${parser?.label ?? 'this format'}, but does not write it` });
  const parsed = parseDocuments(dialect.editor.parser, text);
  return parsed.ok ? success({ ...dialect, text, documents: parsed.value }) : parsed;
}

/** The same for a layer's file, which may be one that only a program can read. */
export function openLayerFile({ file, entry }: Layer, text: string): Result<ModelFile, Flaw> {
  const [program] = entry?.through ?? [];
  return program ? failure({ offset: 0, cause: `it is read through ${program}` }) : openModelFile(file, text);
}

/** What a layer's file calls a variable. Nothing if it lies outside the group that the file fills. */
export function nameInLayer({ group }: Layer, name: string): string | undefined {
  const lead = group ? `${group.join('.')}.` : '';
  return name.startsWith(lead) ? name.slice(lead.length) : undefined;
}

export const outsideOfLayer = ({ group = [] }: Layer): Result<never, Flaw> =>
  failure({ offset: 0, cause: `its entry of modelDirs makes it the group ${group.join('.')}` });

export const nameOfKeys = (keys: readonly string[]): string => keys.map(dottedName).join('.');

export function leavesOfFile({ documents }: ModelFile): NamedPair[] {
  return documents.flatMap((node, document) =>
    (node.kind === 'map' ? leafPairs(node) : []).map((leaf) => ({ ...leaf, document, name: nameOfKeys(leaf.keys) })),
  );
}

/** Which of a file's documents count under just these rules, and the layer's `when` if it has one. */
export function documentsOf({ documents }: ModelFile, layer: Layer): number[] {
  const own = documents.flatMap((node, index) => {
    const when = node.kind === 'map' ? whenOf(node)?.text : undefined;
    if (layer.when?.text !== layer.whensOfFile?.find((text) => text === when)) return [];
    const found = node.kind === 'map' ? ownRulesOf(layer, node) : undefined;
    if (!found?.ok) return { index, size: 0 };
    const holding = found.value.conditions.find(
      ({ rules, unless }) => !unless?.length && hasAllRules(layer.rules, rules),
    );
    return holding ? { index, size: holding.rules.length } : [];
  });
  if (!own.length) return [0];
  const most = Math.max(...own.map(({ size }) => size));
  return own.filter(({ size }) => size === most).map(({ index }) => index);
}

const compiled = new Map<string, Template>();

/** The ways in which the file can hold a text, best first. `quote` is one to keep; `true` asks for any. */
export function spellingsOf({ editor, format, samples }: Dialect, text: string, quote: string | boolean): Spelled[] {
  const isPreferred = (sample: string): boolean =>
    quote === true ? /["']\{/.test(sample) : quote !== false && sample.includes(`${quote}{{`);
  return samples
    .toSorted((a, b) => Number(isPreferred(b)) - Number(isPreferred(a)))
    .flatMap((sample) => {
      const rendered = render(
        getOrAdd(compiled, sample, () => compile('', `${sample}\n`)),
        () => scalar('', text, 'plain'),
        { format },
      );
      if (rendered.problems.some(isError)) return [];
      const parsed = parseDocuments(editor.parser, rendered.text);
      if (!parsed.ok) return [];
      const pair = pairAt(parsed.value[0], ['k']);
      if (pair?.node.kind !== 'scalar' || pair.node.text !== text) return [];
      return { node: pair.node, text: editor.spelledIn(rendered.text, pair).text };
    });
}
