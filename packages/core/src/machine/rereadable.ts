import { statSync } from 'node:fs';

/**
 * Whether reading a path leaves it as it was for the next reader. A pipe is empty afterwards, and even opening one may
 * wait for ever. On macOS, `/dev/fd` shares its position with the file that the shell opened.
 */
export function isRereadable(path: string): boolean {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return !/^\/dev\/(?:stdin$|fd\/)/.test(path) && (!stats || stats.isFile() || stats.isDirectory());
  } catch {
    // Reading it fails too.
    return true;
  }
}
