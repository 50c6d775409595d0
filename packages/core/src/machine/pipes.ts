import { closeSync, constants, openSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { childProcess, inTemporaryFolder, ownProgram } from '@overmodel/model';
import { once } from '@overmodel/text';

const net = once((): typeof import('node:net') => require('node:net'));

export interface Pipe {
  /** For a program to write to. */
  readonly descriptor: number;
  readonly reader: Readable;
  /** Closes our own copy of the descriptor, once the program has one. */
  release(): void;
}

function openPipe(path: string): Pipe {
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const descriptor = openSync(path, constants.O_WRONLY);
  const reader = new (net().Socket)({ fd, readable: true, writable: false });
  return { descriptor, reader, release: () => closeSync(descriptor) };
}

/** Node's own pipes are sockets, which a script cannot open as `/dev/stderr`. Nothing where real ones cannot be made. */
export function namedPipes(count: number): Pipe[] | undefined {
  if (process.platform === 'win32') return undefined;
  try {
    return inTemporaryFolder((folder) => {
      const paths = Array.from({ length: count }, (_, index) => join(folder, String(index)));
      return childProcess().spawnSync(ownProgram('mkfifo'), paths).status === 0 ? paths.map(openPipe) : undefined;
    });
  } catch {
    return undefined;
  }
}
