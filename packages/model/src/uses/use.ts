import {
  meaningsOf,
  spellingOf,
  type DeclaredNames,
  type Meaning,
  type Mention,
  type Reach,
  type StaticScope,
  type Tag,
} from '@overmodel/render';
import type { NonEmpty, ScalarNode, Source, Span } from '@overmodel/text';
import type { Expression } from '../expressions/compile';
import type { Path } from '../expressions/translate';
import { isAtOrBelow } from '../names/key-path';
import type { ModelNames } from './model-names';

/** One name, where it is written, with all that it may read under any rules. */
export interface Use extends Pick<Mention, 'reach' | 'isKey'> {
  readonly file: string;
  readonly written: string;
  /** For each variable that it may stand for: that one, and then those that it is an alias of. */
  readonly routes: readonly NonEmpty<Meaning>[];
  /** Only for a name in a check or a `when`. */
  readonly inExpression?: InExpression;
  /** Finding it in a long file takes time, so that waits until it is asked for. */
  locate(): UsePlace;
}

export interface InExpression {
  readonly expression: Expression;
  readonly path: Path;
  /** The expression as its file has it. */
  readonly node: ScalarNode;
  readonly source: Source;
}

export interface UsePlace {
  readonly line?: number;
  /** In the file's text, or for a tag in its name, in that name. None where escapes hide it. */
  readonly span?: Span;
}

export function useOf(mention: Mention, names: ModelNames, file: string, locate: Use['locate']): Use {
  const routes = mention.meanings.flatMap((meaning) => names.routesOf(meaning));
  return { file, written: spellingOf(mention), reach: mention.reach, isKey: mention.isKey, routes, locate };
}

/** A setting whose whole value is the name of a variable, such as `when: tls`, as a mention. */
export function mentionOfName(name: string, reach: Reach, names: DeclaredNames, scope?: StaticScope): Mention {
  const span = { start: 0, end: name.length };
  const tag: Tag = { kind: 'name', ...span, body: name, raw: false };
  return { ...span, source: { file: '', text: name }, tag, reach, meanings: meaningsOf(name, scope, names) };
}

/** Whether a use of `read` depends on the variable `name`. A use of a member depends on its group too. */
export function dependsOn(reach: Reach, read: string, name: string, names: ModelNames): boolean {
  if (isAtOrBelow(read, name)) return true;
  if (read && !isAtOrBelow(name, read)) return false;
  if (reach === 'members') return names.hasMember(read, name);
  return reach === 'whole' || (reach === 'value' && !names.isScalar(read));
}

/** Every name on the routes of a use. */
export const namesReadBy = ({ routes }: Use): string[] => routes.flat().map(({ name }) => name);
