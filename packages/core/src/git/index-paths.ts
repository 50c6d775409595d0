// Starting git takes a tenth of a small apply, and the paths in its index are quickly read. See gitformat-index(5).
import { errorCode } from '@overmodel/text';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Git lists a part of a larger index faster than all of it is read here. */
const MOST_BYTES = 1024 * 1024;
const HEADER_BYTES = 12;
const HASH_BYTES = 20;
/** From the start of an entry to its flags, whose lowest twelve bits are the length of its path. */
const FLAGS_AT = 40 + HASH_BYTES;
const HAS_MORE_FLAGS = 0x4000;
const MODE_AT = 24;
const LINK_MODE = 0o120000;

/** Nothing for any other layout than that of versions 2 and 3 with SHA-1, or where the index is split or sparse. */
function pathsIn(index: Buffer, onlyLinks: boolean): Set<string> | undefined {
  if (index.toString('latin1', 0, 4) !== 'DIRC' || ![2, 3].includes(index.readUInt32BE(4))) return undefined;
  const paths = new Set<string>();
  let at = HEADER_BYTES;
  for (let left = index.readUInt32BE(8); left > 0; left--) {
    const flags = index.readUInt16BE(at + FLAGS_AT);
    const start = at + FLAGS_AT + (flags & HAS_MORE_FLAGS ? 4 : 2);
    const end = start + (flags & 0xfff);
    if (end === start || index.indexOf(0, start) !== end) return undefined;
    if (!onlyLinks || index.readUInt32BE(at + MODE_AT) === LINK_MODE) paths.add(index.toString('utf8', start, end));
    at += (end - at + 8) & ~7;
  }
  // An extension that changes what the entries mean has a name in lower case.
  for (; at < index.length - HASH_BYTES; at += 8 + index.readUInt32BE(at + 4))
    if (!/[A-Z]/.test(index.toString('latin1', at, at + 1))) return undefined;
  return at === index.length - HASH_BYTES ? paths : undefined;
}

/** The paths that the repository at `root` tracks, or nothing if git has to be asked. */
export function readTrackedPaths(root: string, { onlyLinks = false } = {}): Set<string> | undefined {
  const file = join(root, '.git', 'index');
  try {
    return statSync(file).size > MOST_BYTES ? undefined : pathsIn(readFileSync(file), onlyLinks);
  } catch (cause) {
    // Until the first `git add` there is no index. In a submodule or a linked work tree, `.git` is no folder.
    return errorCode(cause) === 'ENOENT' && existsSync(join(root, '.git', 'HEAD')) ? new Set() : undefined;
  }
}
