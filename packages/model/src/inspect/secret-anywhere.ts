import { compile, mayHoldTags, namesIn } from '@overmodel/render';
import { getOrAdd, once } from '@overmodel/text';
import type { Model } from '../catalog/model';
import { isDeclaredOpen } from '../merge/secrecy';
import type { Variable } from '../merge/variable';
import { namesSecret } from '../secrets/names';
import type { Setting } from '../settings/setting';

interface Facts {
  readonly always: boolean;
  /** The values of it that are built from a secret. */
  readonly through: readonly Setting['node'][];
}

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
  const facts = new Map<string, Facts>();

  function isSecret(name: string, except?: Setting): boolean {
    const { always, through } = getOrAdd(facts, name, () => factsOfName(name));
    return always || through.some((node) => node !== except?.node);
  }

  function factsOfName(name: string): Facts {
    const variable = model.variables.get(name);
    const always = variable !== undefined && (model.isSecret(variable) || isMarked(variable));
    const settings = !variable || always || isDeclaredOpen(model, variable) ? [] : variable.settings;
    const refers = (node: Setting['node']): boolean =>
      node.kind === 'scalar' &&
      mayHoldTags(node.text) &&
      namesIn(compile('', node.text)).some((tag) => isReferredSecret(tag.name));
    return { always, through: settings.map(({ node }) => node).filter(refers) };
  }

  function isReferredSecret(name: string): boolean {
    if (!answers.has(name))
      answers.set(name, false).set(name, model.variables.has(name) ? isSecret(name) : namesSecret(name));
    return answers.get(name) ?? false;
  }

  return isSecret;
}
