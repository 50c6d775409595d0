import type { NonEmpty, Problem, Span } from '@overmodel/text';
import type { Helper } from '../helpers/helper';
import type { Scalar } from '../values/value';
import type { Tag } from './scan';

interface NameExpression {
  readonly kind: 'name';
  /** As it is written. */
  readonly name: string;
  /** Its offset in the source. */
  readonly start: number;
}

export type Expression =
  | {
      readonly kind: 'literal';
      readonly value: Scalar;
      /** Its offset in the source, after any quote. Only a text or a number that is an argument has one. */
      readonly start?: number;
    }
  | NameExpression
  | { readonly kind: 'call'; readonly name: string; readonly helper: Helper; readonly args: NonEmpty<Expression> };

/** All that lies between two tags with logic: text, and tags that are one name. */
export interface TextStatement extends Span {
  readonly kind: 'text';
  readonly tags: readonly Tag[];
}

interface TagStatement {
  readonly kind: 'tag';
  readonly tag: Tag;
  readonly expression: Expression;
}

export interface BlockStatement {
  readonly kind: 'block';
  readonly tag: Tag;
  readonly block: string;
  readonly subject: Expression;
  readonly parameters: readonly string[];
  readonly body: readonly Statement[];
  readonly otherwise: readonly Statement[];
}

export interface PartialStatement {
  readonly kind: 'partial';
  readonly tag: Tag;
  readonly name: Expression;
  /** Of `{{#> name}}…{{/name}}`: what the partial can include, and what stands in if there is no such partial. */
  readonly block: readonly Statement[] | undefined;
  readonly subject: Expression | undefined;
  readonly parameters: readonly (readonly [string, Expression])[];
  readonly indent: string;
}

export const PARTIAL_BLOCK = '@partial-block';

interface InlineStatement {
  readonly kind: 'inline';
  readonly tag: Tag;
  readonly name: string;
  readonly body: readonly Statement[];
}

export type Statement = TextStatement | TagStatement | BlockStatement | PartialStatement | InlineStatement;

export interface Program {
  readonly statements: readonly Statement[];
  readonly problems: readonly Problem[];
}
