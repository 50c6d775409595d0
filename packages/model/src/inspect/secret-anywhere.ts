import { compile, mayHoldTags, namesIn } from '@overmodel/render';
import { once } from '@overmodel/text';
import type { Model } from '../catalog/model';
import { isDeclaredOpen } from '../merge/secrecy';
import type { Variable } from '../merge/variable';
import { namesSecret } from '../secrets/names';
import type { Setting } from '../settings/setting';

/**
 * Whether a name is secret in a model, or some layer of it builds the name from a secret. It resolves nothing, so it
 * serves for a model that has every layer in it, and for one whose secrets are out of reach.
 * What `except` is known to come to does not count.
 */
export function secretAnywhereIn(model: Model): (name: string, except?: Setting) => boolean {
  const marked = once(
    () =>
      new Set(model.annotations.flatMap(({ name, key, value }) => (key === 'secret' && value === true ? name : []))),
  );
  const isMarked = (variable: Variable | undefined): boolean =>
    variable !== undefined &&
    (marked().has(variable.name) || (model.metadata.get(variable.name)?.secret !== false && isMarked(variable.parent)));
  const answers = new Map<string, boolean>();

  function isSecret(name: string, except?: Setting): boolean {
    const variable = model.variables.get(name);
    if (!variable) return false;
    if (model.isSecret(variable) || isMarked(variable)) return true;
    if (isDeclaredOpen(model, variable)) return false;
    const refers = ({ node }: Setting): boolean =>
      node.kind === 'scalar' &&
      node !== except?.node &&
      mayHoldTags(node.text) &&
      namesIn(compile('', node.text)).some((tag) => isReferredSecret(tag.name));
    return variable.settings.some(refers);
  }

  function isReferredSecret(name: string): boolean {
    if (!answers.has(name))
      answers.set(name, false).set(name, model.variables.has(name) ? isSecret(name) : namesSecret(name));
    return answers.get(name) ?? false;
  }

  return isSecret;
}
