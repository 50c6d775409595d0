// Node lists a name that is not UTF-8 with U+FFFD in the place of its odd bytes, and then finds nothing by that name.
import type { Files } from '@overmodel/model';
import { errorCode } from '@overmodel/text';

function reach<T>(path: string, use: () => T): T {
  try {
    return use();
  } catch (cause) {
    if (errorCode(cause) !== 'ENOENT' || !path.includes('\ufffd')) throw cause;
    throw new Error('its name is not UTF-8; rename it', { cause });
  }
}

/** These files of the disk, of which such a one is not called missing. */
export function withUndecodableNames(disk: Files): Files {
  return {
    ...disk,
    list: (folder) => reach(folder, () => disk.list(folder)),
    read: (file, mostBytes) => reach(file, () => disk.read(file, mostBytes)),
  };
}
