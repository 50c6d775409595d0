// The checks and the conditions that bear on a name.
import { operandsOf, shownExpression, type Workspace } from '@overmodel/core';
import { isAtOrBelow, type LayerUse, type Model } from '@overmodel/model';
import { describePlace, groupsOf, type Place } from '@overmodel/text';

/** A check, or the `when` of a layer, that reads the name. */
export interface ExpressionUse extends Place {
  readonly kind: 'check' | 'when';
  readonly expression: string;
}

/** A layer with a `when` that sets the name, or something that it is built from. */
export interface ConditionalLayer extends Place {
  readonly when: string;
  readonly held: boolean;
  /** What the `when` reads. Text is in quotes. */
  readonly operands: readonly (Place & { readonly name: string; readonly value?: string })[];
}

export function expressionUsesOf(workspace: Workspace, model: Model, uses: readonly LayerUse[]): ExpressionUse[] {
  const all = uses.map((use): ExpressionUse => {
    const expression = shownExpression(workspace, model, use.inExpression?.expression.text ?? use.written);
    return {
      kind: use.kind === 'check' ? 'check' : 'when',
      file: use.file,
      line: use.inExpression?.node.line ?? use.locate().line,
      expression,
    };
  });
  return groupsOf(all, (one) => describePlace(one) + one.expression).map(([first]) => first);
}

export function conditionalLayersOf(workspace: Workspace, model: Model, names: readonly string[]): ConditionalLayer[] {
  const isNear = ({ name }: { readonly name: string }): boolean =>
    names.some((one) => isAtOrBelow(one, name) || isAtOrBelow(name, one));
  return model.conditional.flatMap(({ layer, held, names: read }) => {
    const settings = model.catalog.read(layer).documents.flatMap((document) => document.settings);
    if (!layer.when || !settings.some(isNear)) return [];
    const operands = operandsOf(model, [...new Set(read)], workspace.maskFor(model));
    return {
      file: layer.file,
      line: layer.when.line,
      when: shownExpression(workspace, model, layer.when.text),
      held,
      operands,
    };
  });
}
