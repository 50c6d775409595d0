import { getOrAdd } from '@overmodel/text';
import { withParts } from '../../observe/locate-parts';
import { filePathOf } from '../../paths/part-path';
import { recordedConfigDir } from '../../project/app';
import type { CommittedEntry, LocalEntry } from '../../record/format';
import { hashOf } from '../../record/hash';
import { recordedRules, type Known } from '../../record/record';
import type { Checkout } from './checkout';

/** The targets that were last written under one set of rules. */
export interface RuleGroup {
  readonly rules: readonly string[];
  readonly paths: Set<string>;
}

/** The entry that made the file as it is. If none did, this checkout's own, unless git has brought a newer one. */
function entryFor({ local, committed }: Known, hash: string | undefined): LocalEntry | CommittedEntry | undefined {
  if (local && local.outputs[0]?.hash === hash) return local;
  const isOurs = local && committed.every((line) => local.outputs.some((output) => output.hash === line.hash));
  return committed.find((line) => line.hash === hash) ?? (isOurs ? local : committed.at(-1));
}

/** The recorded targets of an app, by their rules. The first group also stands for templates that were never applied. */
export function recordedGroups({ app, record, locator }: Checkout): RuleGroup[] {
  const { applied, known } = record;
  const configDir = recordedConfigDir(app);
  const last = applied.find((one) => one.configDir === configDir)?.rules;
  const disputed = new Set([...known].flatMap(([path, one]) => (recordedRules(one).length > 1 ? path : [])));
  const locate = withParts(locator)([...disputed]);
  const entries = [...known].flatMap(([path, one]) => {
    const found = disputed.has(path) ? locate(path) : undefined;
    const existing = found?.ok ? found.value.existing : undefined;
    return entryFor(one, existing && hashOf(existing.bytes)) ?? [];
  });
  const own = entries.filter((entry) => entry.configDir === configDir);
  const groups = new Map<string, RuleGroup>();
  for (const { rules, path } of own.length || last || app.declared
    ? own
    : entries.filter((entry) => known.get(entry.path)?.committed.length))
    getOrAdd(groups, rules.join('\0'), () => ({ rules, paths: new Set<string>() })).paths.add(filePathOf(path));
  const commonestFirst = [...groups.values()].sort((a, b) => b.paths.size - a.paths.size);
  // Rules under which nothing is recorded any more are past, unless they are all that is known.
  const latest =
    last && (groups.get(last.join('\0')) ?? (groups.size ? undefined : { rules: last, paths: new Set<string>() }));
  return latest ? [latest, ...commonestFirst.filter((group) => group !== latest)] : commonestFirst;
}
