// A host's lock is the one that overmodel takes when it runs there. Its owner is the shell, which ends with the connection.
import type { Locksmith } from '../machine/lock';
import { mayBeAlive, type Owner } from '../machine/lock-owner';
import type { Instruction, Machine, Written } from '../machine/machine';
import { systemError } from '../machine/system-error';
import type { Fields } from './connection';
import type { Mount } from './mount';
import { quoted } from './words';

export function locksmithOf(machine: Machine, mount: Mount, self: Owner, ask: (command: string) => Fields): Locksmith {
  function change(instruction: Instruction): Written {
    const written = machine.write([instruction]);
    const { failure } = written;
    if (failure?.kind === 'refused') throw failure.code ? systemError(failure.code) : new Error(failure.cause);
    return written;
  }
  const removeFile = (location: string): void => void change({ kind: 'remove', location });
  return {
    owner: () => self,
    makeFolder: (location) => change({ kind: 'make-folder', location }).madeFolders.get(location),
    holdFile(location) {
      change({ kind: 'create', location, bytes: new Uint8Array(), attributes: {} });
      return () => removeFile(location);
    },
    list(folder) {
      const listing = ask(`list ${quoted(mount.pathOf(folder))}`).text();
      if (listing.startsWith('?')) throw systemError('EACCES');
      return listing.split('/');
    },
    mayBeAlive(owner, claim) {
      const fields = ask(`owner ${owner.pid} ${quoted(mount.pathOf(claim))}`);
      const [signalled = '', stat = '', elapsed = '', now, made] = Array.from({ length: 5 }, () => fields.text());
      return mayBeAlive(owner, self, {
        // A claim whose age the host cannot tell counts as new.
        claimAgeMs: () => 1000 * (parseInt(now ?? '') - parseInt(made ?? '')) || 0,
        isRunning: () => /running|not permitted/.test(signalled),
        stat: () => stat,
        elapsed: () => elapsed,
      });
    },
    removeFile,
    removeEmptyFolders: (location, outermost) => void change({ kind: 'remove-empty', location, outermost }),
  };
}
