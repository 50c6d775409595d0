// Targets that differ from what is wanted only because git has changed line ends, theirs or their template's.
import { join } from 'node:path';
import { asBuffer, decode, once } from '@overmodel/text';
import { findRepository } from '../git/git';
import { lineEndsOf } from '../git/line-ends';
import { askGit } from '../git/standing';
import { isInside } from '../machine/paths';
import { hashOf } from '../record/hash';
import type { Rendering } from '../wanted/wanted';
import type { OnDisk } from './on-disk';

/** Nothing where both kinds stand. Then a value's own line ends are at stake. */
function soleLineEnds(bytes: Uint8Array): 'lf' | 'crlf' | undefined {
  const text = decode(bytes)?.text ?? '';
  if (!text.includes('\r\n')) return 'lf';
  return /(?<!\r)\n/.test(text) ? undefined : 'crlf';
}

/** Their paths. Git is started only if some target differs in its line ends alone. */
export function convertedTargets(
  { wanted, workspace }: Rendering,
  { root, templatesRoot, files }: Pick<OnDisk, 'root' | 'templatesRoot' | 'files'>,
): Set<string> {
  const suspects = wanted.targets.flatMap(({ path, owned, bytes, hash, template, parts }) => {
    const found = parts ? undefined : files.get(owned);
    const held = found?.ok ? found.value.existing?.bytes : undefined;
    if (!found?.ok || !held || held.length === bytes.length) return [];
    const isAlike =
      [held, bytes].some((one) => asBuffer(one).includes(13)) && hashOf(held) === hash && soleLineEnds(bytes);
    const ends = isAlike && soleLineEnds(held);
    return ends ? { path, ends, location: found.value.location, template: join(templatesRoot, template.path) } : [];
  });
  const { env } = workspace.project;
  const repository = suspects.length ? findRepository(root, env) : undefined;
  if (!repository) return new Set();
  const locations = suspects.map(({ location }) => location);
  const all = [...locations, ...suspects.map(({ template }) => template)];
  const byGit = lineEndsOf(
    repository,
    all.filter((one) => isInside(repository.root, one)),
  );
  const standing = once(() => askGit([root], locations, env));
  const converted = suspects.filter(({ ends, location, template }) => {
    if (byGit.get(location) !== 'converted') return byGit.get(location) === ends;
    if ((byGit.get(template) ?? 'converted') === 'converted') return true;
    // The template's line ends are meant, and only a checkout of the target overrules them.
    const known = standing();
    return ends === 'crlf' && known?.ok && known.value.isTracked(location);
  });
  return new Set(converted.map(({ path }) => path));
}
