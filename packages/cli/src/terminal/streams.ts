import { errorCode } from '@overmodel/text';
import { fstatSync, writeSync } from 'node:fs';

export interface Stream {
  readonly isTerminal: boolean;
  /** False once the reader has gone away. */
  write(text: string | Uint8Array): boolean;
}

/**
 * Writes straight to the descriptor, so that everything is out before the process exits, and so that Node's stream
 * machinery is not loaded for a pipe. A reader that has gone away is no error.
 */
export function openStream(fd: 1 | 2): Stream {
  const stream = (): NodeJS.WriteStream => (fd === 1 ? process.stdout : process.stderr);
  const isTerminal = isDevice(fd) && Boolean(stream().isTTY);
  let closed = false;
  return {
    isTerminal,
    write(text) {
      // A Windows console needs Node's conversion from UTF-8.
      if (isTerminal) {
        stream().write(text);
        return true;
      }
      const bytes = Buffer.from(text);
      for (let done = 0; done < bytes.length && !closed;) {
        try {
          done += writeSync(fd, bytes, done);
        } catch (cause) {
          const code = errorCode(cause);
          closed = code !== 'EAGAIN';
          if (closed && fd === 1 && !/^(?:EPIPE|EOF|EBADF|ECONNRESET|ENOTCONN)$/.test(code ?? '')) throw cause;
          if (!closed) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
        }
      }
      return !closed;
    },
  };
}

/** As after `2>&1`, or on a terminal. */
export function areOneFile(...descriptors: number[]): boolean {
  try {
    const stats = descriptors.map((fd) => fstatSync(fd, { bigint: true }));
    return stats.every(({ dev, ino }) => ino !== 0n && dev === stats[0]?.dev && ino === stats[0].ino);
  } catch {
    return false;
  }
}

function isDevice(fd: number): boolean {
  try {
    return fstatSync(fd).isCharacterDevice();
  } catch {
    return false;
  }
}
