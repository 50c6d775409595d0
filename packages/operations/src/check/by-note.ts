import {
  isPartPath,
  raisesGitNotices,
  sameBytes,
  withPrefix,
  type OutputState,
  type Project,
  type Recalled,
} from '@overmodel/core';
import { noVerdicts, type Checkout, type Verdicts } from './checkout';

/** Every target is clean, if the last clean apply had these rules and this checkout has what it left. Nothing in any other case. */
export function byNote(
  lastClean: () => Recalled | undefined,
  project: Project,
  checkout: Checkout,
  rules: readonly string[],
): Verdicts | undefined {
  const { app, staged, record, locator, exempt } = checkout;
  const isIt = (one: OutputState): boolean =>
    one.app.configDir === app.configDir &&
    one.app.targetDir === app.targetDir &&
    one.rules.join('\0') === rules.join('\0');
  const run = [...record.known.keys()].some(isPartPath) ? undefined : lastClean();
  const output = run?.outputs.find(isIt);
  if (!run || !output) return undefined;
  if (raisesGitNotices(project) && !run.isSameToGit()) return undefined;
  const skipped = exempt([...new Set(output.targets.flatMap(({ path, template }) => [path, template]))]);
  const targets = output.targets.filter(({ path, template }) => !skipped.has(path) && !skipped.has(template));
  // On the disk, they have just been compared.
  const locate = staged ? locator(targets.map(({ path }) => path)) : undefined;
  const verdicts = noVerdicts();
  for (const { path, bytes, secret, isKept } of targets) {
    const found = locate?.(path);
    const existing = found ? (found.ok ? found.value.existing : undefined) : { bytes };
    if (!existing && (secret || isKept) && !record.known.has(path)) continue;
    if (!existing || !(isKept || sameBytes(existing.bytes, bytes))) return undefined;
    verdicts.targets.set(path, { path: withPrefix(app, path), state: 'clean', basis: 'model' });
  }
  return { ...verdicts, ruleSets: [rules] };
}
