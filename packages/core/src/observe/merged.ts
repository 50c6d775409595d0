// Whether git made a file by merging two outputs. A rebase or a squash keeps no copy of one side, so that side is
// worked out: take the other side's changes out of the file, and what is left has to have a recorded hash.
import { join } from 'node:path';
import type { Environment } from '@overmodel/model';
import { decode, encode, linesOf, mergeLines, once } from '@overmodel/text';
import { versionsOf } from '../git/history';
import { realLocation } from '../machine/paths';
import { STATE_DIR } from '../machine/target-path';
import { COMMITTED, parseCommitted } from '../record/format';
import { hashOf } from '../record/hash';
import { isPart, ownedKey, type Owned } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { partReader } from '../wanted/parts/read-parts';

const MOST_VERSIONS = 16;

const textLines = (bytes: Uint8Array): string[] => linesOf(decode(bytes)?.text.replaceAll('\r\n', '\n') ?? '');

function ownLines(owned: Owned, bytes: Uint8Array): string[] {
  if (!isPart(owned)) return textLines(bytes);
  const content = partReader(bytes).contentOf(owned);
  const held = (content.ok && content.value) || '';
  return linesOf(typeof held === 'string' ? held : held.recorded);
}

/** A test of a target's content. It needs no model, and starts git only where the record itself was merged. */
export function mergeTest(record: TargetRecord, env: Environment): (owned: Owned, bytes: Uint8Array) => boolean {
  const { root } = record.state;
  const pastRecords = once(() =>
    versionsOf(join(root, STATE_DIR, COMMITTED), env).map((bytes) => parseCommitted(bytes.toString(), '')),
  );
  return (owned, bytes) => {
    const committed = record.known.get(owned)?.committed ?? [];
    const encoding = committed.length > 1 ? decode(bytes)?.encoding : undefined;
    if (!encoding) return false;
    const pastLines = pastRecords()
      .flatMap((past) => (past.ok ? past.value : []))
      .filter((line) => ownedKey(line.owned) === ownedKey(owned));
    const ours = new Set([...committed, ...pastLines].map(({ hash }) => hash));
    const hashOfLines = (lines: readonly string[]): string => hashOf(encode(lines.join(''), encoding));
    const versions = versionsOf(realLocation(join(root, owned.path)), env)
      .slice(0, MOST_VERSIONS)
      .map((version) => ownLines(owned, version));

    const isMerge = (lines: readonly string[]): boolean =>
      versions
        .filter((side) => ours.has(hashOfLines(side)))
        .some((side) =>
          versions.some((base) => {
            const other = mergeLines(side, lines, base);
            return other && ours.has(hashOfLines(other)) && mergeLines(base, side, other)?.join('') === lines.join('');
          }),
        );
    if (isMerge(textLines(bytes))) return true;
    // One merge may have followed another.
    for (const version of versions.toReversed())
      if (!ours.has(hashOfLines(version)) && isMerge(version)) ours.add(hashOfLines(version));
    return isMerge(textLines(bytes));
  };
}
