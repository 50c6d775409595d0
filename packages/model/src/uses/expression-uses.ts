import { meaningsOf, type Meaning, type StaticScope } from '@overmodel/render';
import type { ScalarNode, Source } from '@overmodel/text';
import { placeInFile, spanInFile } from '../documents/in-file';
import type { Expression } from '../expressions/compile';
import { nameOfPath, type Standpoint } from '../expressions/operands';
import type { Path } from '../expressions/translate';
import type { ModelNames } from './model-names';
import type { Use } from './use';

/** Where an expression is written. */
interface ExpressionSite extends Standpoint {
  readonly source: Source;
  readonly node: ScalarNode;
  readonly scope?: StaticScope;
}

function meaningsOfPath(path: Path, site: ExpressionSite, names: ModelNames): Meaning[] {
  const name = nameOfPath(path, site);
  if (site.isInLoop) return meaningsOf(name, site.scope, names);
  return [{ name, above: path.root === 'self' ? site.self : '' }];
}

export function usesInExpression(expression: Expression, site: ExpressionSite, names: ModelNames): Use[] {
  const { source, node } = site;
  return expression.paths.map((path) => ({
    file: source.file,
    written: expression.text.slice(path.start, path.end),
    reach: path.isAsked ? 'shape' : 'value',
    routes: meaningsOfPath(path, site, names).flatMap((meaning) => names.routesOf(meaning)),
    inExpression: { expression, path, node, source },
    locate: () => ({
      line: placeInFile(source.file, source.text, node, path.start).line,
      span: spanInFile({ ...path, source: node }, node, source.text),
    }),
  }));
}
