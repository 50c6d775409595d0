import {
  isPart,
  raisesGitNotices,
  sameBytes,
  wholeFile,
  withPrefix,
  type OutputState,
  type Project,
  type Recalled,
} from '@overmodel/core';
import { ruleSetKey, type RuleSet } from '@overmodel/model';
import { success } from '@overmodel/text';
import { noVerdicts, type Checkout, type Verdicts } from './checkout';

/** Every target is clean, if the last clean apply had these rules and this checkout has what it left. Nothing in any other case. */
export function byNote(
  lastClean: () => Recalled | undefined,
  project: Project,
  checkout: Checkout,
  rules: RuleSet,
): Verdicts | undefined {
  const { app, staged, record, survey, exempt } = checkout;
  const isIt = (one: OutputState): boolean =>
    one.app.configDir === app.configDir &&
    one.app.targetDir === app.targetDir &&
    ruleSetKey(one.rules) === ruleSetKey(rules);
  const run = record.known.keys().some(isPart) ? undefined : lastClean();
  const output = run?.outputs.find(isIt);
  if (!run || !output) return undefined;
  if (raisesGitNotices(project) && !run.isSameToGit()) return undefined;
  const skipped = exempt([...new Set(output.targets.flatMap(({ path, template }) => [path, template]))]);
  const targets = output.targets.filter(({ path, template }) => !skipped.has(path) && !skipped.has(template));
  // On the disk, they have just been compared.
  const inIndex = staged ? survey({ files: targets.map(({ path }) => path) }).files : undefined;
  const verdicts = noVerdicts();
  for (const { path, bytes, secret, isKept } of targets) {
    const found = inIndex?.get(path) ?? success({ existing: { bytes } });
    const existing = found.ok && found.value.existing;
    if (!existing && (secret || isKept) && !record.known.has(wholeFile(path))) continue;
    if (!existing || !(isKept || sameBytes(existing.bytes, bytes))) return undefined;
    verdicts.targets.set(wholeFile(path), { path: withPrefix(app, path), state: 'clean', basis: 'model' });
  }
  return { ...verdicts, ruleSets: [rules] };
}
