import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { childProcess, inTemporaryFolder, ownProgram } from '@overmodel/model';
import { errorCode, once } from '@overmodel/text';

const streams = once((): typeof import('node:stream') => require('node:stream'));

const CHUNK_BYTES = 65_536;
const LONGEST_PAUSE_MS = 16;

interface Pipe {
  /** For a program to write to. */
  readonly descriptor: number;
  readonly reader: Readable;
  /** Closes our own copy of the descriptor, once the program has one. */
  release(): void;
}

/** It polls, since Bun cannot wait on a descriptor, and a blocking read could not be given up. */
function readerOf(fd: number): Readable {
  const chunk = Buffer.alloc(CHUNK_BYTES);
  function poll(pause: number): void {
    if (reader.destroyed) return;
    try {
      const count = readSync(fd, chunk);
      reader.push(count ? Buffer.from(chunk.subarray(0, count)) : null);
    } catch (cause) {
      if (errorCode(cause) === 'EAGAIN') setTimeout(poll, pause, Math.min(2 * pause, LONGEST_PAUSE_MS));
      else reader.destroy();
    }
  }
  const reader: Readable = new (streams().Readable)({ read: () => setImmediate(poll, 1) });
  return reader.on('close', () => closeSync(fd));
}

function openPipe(path: string): Pipe {
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const descriptor = openSync(path, constants.O_WRONLY);
  return { descriptor, reader: readerOf(fd), release: () => closeSync(descriptor) };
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

export function isOpenPipe(fd: number): boolean {
  try {
    return fstatSync(fd).isFIFO();
  } catch {
    return false;
  }
}
