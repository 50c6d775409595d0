const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EBUSY: 'it is in use, or is a mount point',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'something else is in its place',
  EFBIG: 'the file would be too large',
  EISDIR: 'it is a folder',
  ELOOP: 'its symlinks form a loop',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'it does not exist',
  ENOSPC: 'no space left on the disk',
  ENOTDIR: 'a file stands where a folder should be',
  EPERM: 'the operation is not permitted',
  EROFS: 'the file system is read-only',
};

export function errorCode(cause: unknown): string | undefined {
  return (cause as { code?: string } | undefined)?.code;
}

/** A system error in plain words, without the path that Node puts in its message. */
export function causeOf(cause: unknown): string {
  const code = errorCode(cause);
  if (!code) return cause instanceof Error ? cause.message : String(cause);
  return CAUSES[code] ? `${CAUSES[code]} (${code})` : code;
}
