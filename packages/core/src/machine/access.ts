/** A mode and an owner. */
export interface Access {
  readonly mode?: number;
  readonly uid?: number;
  readonly gid?: number;
}

export interface Existing {
  readonly bytes: Uint8Array;
  /** None in git's index, and for a part of a file. */
  readonly access?: Required<Access>;
}

export function hasAccess({ access: actual }: Pick<Existing, 'access'>, wanted: Access | undefined): boolean {
  if (!actual || !wanted) return true;
  const { mode = actual.mode, uid = actual.uid, gid = actual.gid } = wanted;
  return (mode & 0o7777) === (actual.mode & 0o7777) && uid === actual.uid && gid === actual.gid;
}

/** Whoever may read it may run it, or enter it. */
export const withExecuteBits = (mode: number): number => mode | ((mode & 0o444) >> 2);
