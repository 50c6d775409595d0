import { getOrAdd, once } from '@overmodel/text';
import { isDeclaredOpen, isLikelySecret, isMarkedSecret, secretPartsIn } from '../merge/secrecy';
import type { Merged, Variable } from '../merge/variable';
import { secrecyOfName } from '../secrets/names';
import { bearsOut, finderOf, isHarmless, secretPartsOf } from '../secrets/values';

/** The one judge of whether a variable is secret. What is built from one is too, which resolving it finds. */
interface Secrecy {
  isSecret(variable: Variable): boolean;
  /** For a value that is known only once it is resolved. `name` need not be a variable's. */
  isSecretValue(name: string, text: string): boolean;
}

export interface SecrecyUse {
  /** Likely secrets count as open. */
  readonly certainOnly?: boolean;
  /** Variables to treat as secret, whatever this model says of them. */
  readonly alsoSecret?: (variable: Variable, merged: Merged) => boolean;
}

/** What layers spell out of the model's secrets, overridden ones too. */
export function writtenSecrets(merged: Merged, isSecret: (variable: Variable) => boolean): string[] {
  const texts: string[] = [];
  for (const variable of merged.variables.values()) {
    if (!variable.settings.length || !isSecret(variable)) continue;
    for (const { node } of variable.settings) if (node.kind === 'scalar') texts.push(node.text, ...secretPartsIn(node));
  }
  return texts;
}

export function secrecyIn(merged: Merged, { certainOnly, alsoSecret }: SecrecyUse): Secrecy {
  const [answers, verdicts] = [new Map<Variable, boolean>(), new Map<Variable, boolean>()];
  const isOwnSecret = (variable: Variable): boolean =>
    getOrAdd(
      answers,
      variable,
      () => isMarkedSecret(merged, variable) || (!certainOnly && isLikelySecret(merged, variable)),
    );
  const find = once(() => finderOf(writtenSecrets(merged, isOwnSecret)));
  const holdsKnown = (variable: Variable): boolean =>
    !certainOnly &&
    variable.settings.some(({ node }) => node.kind === 'scalar' && node.text.length >= 6 && find()(node.text) >= 0) &&
    !isDeclaredOpen(merged, variable);
  return {
    isSecret: (variable) =>
      getOrAdd(
        verdicts,
        variable,
        () => isOwnSecret(variable) || holdsKnown(variable) || (alsoSecret?.(variable, merged) ?? false),
      ),
    isSecretValue(name, text) {
      const variable = merged.variables.get(name);
      const said = isHarmless(text) ? undefined : secrecyOfName(name);
      if (variable && isDeclaredOpen(merged, variable)) return false;
      return (
        (said === 'certain' && !variable?.winner) ||
        (!certainOnly && (bearsOut(said, text) || secretPartsOf(text).length > 0 || find()(text) >= 0))
      );
    },
  };
}
