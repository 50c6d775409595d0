import { mayHoldTags, type Found } from '@overmodel/render';
import type { Model } from '../catalog/model';
import { writtenSecrets } from '../catalog/secret-test';
import { isEncrypted } from '../merge/secrecy';
import { secretPartsOf } from '../secrets/values';
import type { Contents } from '../sources/fetched';

/** The secrets that are known without running or decrypting anything more: overridden ones too. */
export function knownSecrets(model: Model): Set<string> {
  const secrets = new Set(writtenSecrets(model, model.isSecret));
  for (const found of model.resolved.values()) {
    const scalars =
      found.kind === 'list' && !model.variables.get(found.name)?.members
        ? found.items.map((item) => item.read())
        : [found];
    for (const one of scalars)
      if (one.kind === 'scalar' && one.secret) for (const text of secretsIn(one)) secrets.add(text);
  }
  for (const found of model.fetchedGroups.values()) for (const text of secretsIn(found)) secrets.add(text);
  for (const [name, { env }] of model.metadata) {
    const variable = model.variables.get(name);
    if (env && variable && model.isSecret(variable)) secrets.add(model.sources.variable(env) ?? '');
  }
  return secrets;
}

/** The secrets in files, and the encrypted ones whose key is at hand, whether or not anything uses them. No command runs. */
export function secretsAtHand({ variables, sources, sops, isSecret }: Model): string[] {
  const opened = ({ text = '', sops: file }: Contents): string[] => {
    if (!file && !isEncrypted(text)) return [text];
    const plain = sources.decrypt({ text, sops: file }, 'quiet');
    return plain.ok ? [plain.value.text ?? ''] : [];
  };
  return [...variables.values()].filter(isSecret).flatMap(({ settings }) =>
    settings.flatMap(({ node, layer }) => {
      const values = node.kind === 'scalar' ? sops.get(layer)?.open('quiet') : undefined;
      if (node.kind === 'scalar' && values) return (values.ok && values.value.get(node.text)?.text) || [];
      const read = node.kind === 'file' && !mayHoldTags(node.path) ? sources.file(node.path, layer.file) : undefined;
      if (read?.ok) return opened(read.value);
      return node.kind === 'scalar' ? opened(node) : [];
    }),
  );
}

function secretsIn(found: Found): string[] {
  if (found.kind === 'scalar') return found.secret ? [found.text, ...secretPartsOf(found.text)] : [];
  if (found.kind !== 'list' && found.kind !== 'group') return [];
  return (found.kind === 'list' ? found.items : found.members).flatMap(({ read }) => secretsIn(read()));
}
