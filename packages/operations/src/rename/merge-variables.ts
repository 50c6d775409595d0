import { leavesOfFile, openModelFile, withoutName, type Workspace } from '@overmodel/core';
import { isAtOrBelow, placeOfSetting, ruleSetKey, type Annotation } from '@overmodel/model';
import {
  error,
  success,
  toPlain,
  withSplices,
  type Flaw,
  type Problem,
  type Result,
  type Splice,
} from '@overmodel/text';
import { renamed, type Renaming } from './rename-uses';

// `rename --merge`, which folds a variable into one that exists.

/** The keys of the old name go. `references` are the changes to the names in the file's values. */
export function mergeInModelFile(
  path: string,
  text: string,
  { from }: Renaming,
  references: readonly Splice[],
): Result<string, Flaw> {
  const file = openModelFile(path, withSplices(text, references));
  if (!file.ok) return file;
  const hasName = leavesOfFile(file.value).some(({ name }) => isAtOrBelow(name, from));
  return hasName ? withoutName(file.value, from) : success(file.value.text);
}

/** Equal values do not show that only one of the two reads the environment, or is held to a type. */
export function differenceInMetadata(workspace: Workspace, renaming: Renaming): Problem | undefined {
  const { from, to } = renaming;
  const counting = workspace.union().annotations.filter(({ key }) => key !== 'description');
  const factOf = ({ name, key, node, layer }: Annotation): string =>
    JSON.stringify([renamed(name, renaming), key, toPlain(node), ruleSetKey(layer.rules)]);
  const factsOf = (outer: string): Annotation[] => counting.filter(({ name }) => isAtOrBelow(name, outer));
  const lacking = (own: Annotation[], other: Annotation[]): Annotation | undefined =>
    own.find((one) => !other.some((two) => factOf(two) === factOf(one)));
  const odd =
    lacking(factsOf(from), factsOf(to)) ??
    lacking(
      factsOf(to).filter(({ key }) => key === 'env'),
      factsOf(from),
    );
  if (!odd) return undefined;
  const hint = 'Give it to both, or take it away. Nothing was changed.';
  return error('not-editable', `Of ${from} and ${to}, only one has this \`${odd.key}\` in its metadata`, {
    ...placeOfSetting(odd),
    hint,
  });
}
