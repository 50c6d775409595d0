import type { Found } from '@overmodel/render';
import type { Model } from '../catalog/model';

/** The secrets that are known without running or decrypting anything more: overridden ones too. */
export function knownSecrets(model: Model): Set<string> {
  const secrets = new Set<string>();
  for (const found of model.resolved.values()) {
    const scalars =
      found.kind === 'list' && !model.variables.get(found.name)?.members
        ? found.items.map((item) => item.read())
        : [found];
    for (const one of scalars) if (one.kind === 'scalar' && one.secret) secrets.add(one.text);
  }
  for (const found of model.fetchedGroups.values()) for (const text of secretsIn(found)) secrets.add(text);
  for (const variable of model.variables.values()) {
    if (!variable.settings.length || !model.isSecret(variable)) continue;
    for (const { node } of variable.settings) if (node.kind === 'scalar') secrets.add(node.text);
    const env = model.metadata.get(variable.name)?.env;
    if (env) secrets.add(model.sources.env[env] ?? '');
  }
  return secrets;
}

function secretsIn(found: Found): string[] {
  if (found.kind === 'scalar') return found.secret ? [found.text] : [];
  return (found.kind === 'list' ? found.items : found.kind === 'group' ? found.members : []).flatMap(({ read }) =>
    secretsIn(read()),
  );
}
