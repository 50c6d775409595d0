// A host's files have locations below `/(ssh)/HOST`, in this system's spelling. So a plan treats them as it does local
// ones, and no two machines share a location.
import { join, resolve, sep } from 'node:path';
import { isInside, toSlashes } from '../machine/paths';
import { HostFailure } from './connection';

const HOSTS = `${resolve(sep, '(ssh)')}${sep}`;

export const liesOnHost = (location: string): boolean => location.startsWith(HOSTS);

export class Mount {
  private readonly root: string;

  /** Users of one host have the same files. */
  constructor(destination: string) {
    this.root = HOSTS + encodeURIComponent(destination.slice(destination.indexOf('@') + 1));
  }

  /** For an absolute path that the host has sent. It cannot lead out of the mount. */
  locationOf(path: string): string {
    const location = resolve(join(this.root, path));
    const isSpelled = path.startsWith('/') && !/[\0\ufffd]/.test(path) && (sep === '/' || !path.includes(sep));
    if (!isSpelled || !isInside(this.root, location))
      throw new HostFailure('it names a path that cannot be spelled here');
    return location;
  }

  has(location: string): boolean {
    return isInside(this.root, location);
  }

  /** The root folder is the empty text, as the host's shell has it. */
  pathOf(location: string): string {
    return toSlashes(location.slice(this.root.length));
  }
}
