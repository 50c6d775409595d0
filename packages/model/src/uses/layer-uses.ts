import { compile, mayHoldTags, mentionsIn, type Mention } from '@overmodel/render';
import type { ScalarNode } from '@overmodel/text';
import type { Catalog } from '../catalog/catalog';
import { conditionOf, selfOf } from '../catalog/conditions';
import { checksIn } from '../checks/read-checks';
import { spanInFile } from '../documents/in-file';
import { compileExpression, type Expression } from '../expressions/compile';
import { undeclaredIn } from '../expressions/operands';
import type { Layer } from '../layers/layer';
import type { Merged } from '../merge/variable';
import { aliasOf } from '../resolve/references';
import type { Annotation, Setting } from '../settings/setting';
import { allSettingsOf, literalTest, type AllSettings } from './all-settings';
import { usesInExpression } from './expression-uses';
import { ModelNames } from './model-names';
import { mentionOfName, useOf, type Use } from './use';

/** A name in a layer: in a value, a `file` path or a `command`, as the condition of `requiredWhen`, in a check or in a `when`. */
export interface LayerUse extends Use {
  readonly kind: 'value' | 'condition' | 'check' | 'when';
  readonly layer: Layer;
  /** The variable that it is written for. */
  readonly variable: string;
  /** The node of the setting that it helps to fill. Only a value has one. */
  readonly fills?: Setting['node'];
}

export interface LayerUses {
  readonly names: ModelNames;
  readonly uses: readonly LayerUse[];
}

function scalarsOfSource({ name, layer, line, node }: Setting, { annotations }: AllSettings): ScalarNode[] {
  const source = annotations.find(
    (one) => one.key === node.kind && one.layer === layer && one.line === line && one.name === name,
  );
  const nodes = source?.node.kind === 'list' ? source.node.items : [source?.node];
  return nodes.filter((one) => one?.kind === 'scalar');
}

/** The names that any layer refers to, whatever its rules. `union` has every layer in it. */
export function usesInLayers(catalog: Catalog, union: Merged): LayerUses {
  const all = allSettingsOf(catalog, union);
  const isLiteral = literalTest(all);
  const names = new ModelNames(all, union, isLiteral);
  const ofSources = { ...all, annotations: all.annotations.filter(({ key }) => key === 'file' || key === 'command') };
  const useIn = (mention: Mention, { name, layer }: Setting | Annotation, node: ScalarNode): LayerUse => ({
    ...useOf(mention, names, layer.file, () => ({
      line: node.line,
      span: spanInFile(mention, node, catalog.read(layer).text),
    })),
    kind: 'value',
    layer,
    variable: name,
  });

  function mentionsOfValue(text: string): Mention[] {
    const template = compile('', text);
    // A value that is one tag only passes on what is asked of it, and routes follow that.
    const isAlias = aliasOf(template) !== undefined;
    return mentionsIn(template, { names }).map((mention) => (isAlias ? { ...mention, reach: 'shape' } : mention));
  }

  /** In a path or a command, braces that name nothing of ours are the program's. */
  const isOurs = ({ meanings }: Mention): boolean =>
    meanings.some(({ name }) => name.startsWith('@rules') || (name !== '' && names.presenceOf(name) !== 'none'));

  function usesOfSetting(setting: Setting): LayerUse[] {
    const { node } = setting;
    if (node.kind === 'scalar')
      return mayHoldTags(node.text) && !isLiteral(setting)
        ? mentionsOfValue(node.text).map((one) => useIn(one, setting, node))
        : [];
    if ((node.kind !== 'file' && node.kind !== 'command') || isLiteral(setting)) return [];
    return scalarsOfSource(setting, ofSources).flatMap((word) =>
      mentionsIn(compile('', word.text), { names })
        .filter(isOurs)
        .map((one) => useIn(one, setting, word)),
    );
  }

  const uses = all.settings.flatMap((setting) =>
    usesOfSetting(setting).map((use): LayerUse => ({ ...use, fills: setting.node })),
  );

  function usesIn(
    expression: Expression,
    { name, layer }: Annotation,
    node: ScalarNode,
    kind: LayerUse['kind'],
  ): LayerUse[] {
    const source = { file: layer.file, text: catalog.read(layer).text ?? '' };
    // An expression with a name that nothing declares is ignored.
    if (undeclaredIn(expression, { self: name }, catalog)) return [];
    return usesInExpression(expression, { self: name, source, node }, names).map((use) => ({
      ...use,
      kind,
      layer,
      variable: name,
    }));
  }

  function usesOfMetadata(annotation: Annotation): LayerUse[] {
    const { key, name, node, layer } = annotation;
    const ofChecks = checksIn(annotation).flatMap((check) => {
      const compiled = check.ok ? compileExpression(check.value.rule.text) : check;
      return check.ok && compiled.ok ? usesIn(compiled.value, annotation, check.value.rule, 'check') : [];
    });
    if (node.kind !== 'scalar') return ofChecks;
    const condition = key === 'when' && name === selfOf(layer) ? conditionOf(layer, catalog) : undefined;
    if (condition?.kind === 'expression') return usesIn(condition.expression, annotation, node, 'when');
    if (!condition && key !== 'requiredWhen') return ofChecks;
    return [
      {
        ...useIn(mentionOfName(node.text.trim(), 'shape', names), annotation, node),
        kind: condition ? 'when' : 'condition',
      },
    ];
  }

  return { names, uses: [...uses, ...all.annotations.flatMap(usesOfMetadata)] };
}
