// Passes a program's output on, with secrets masked.
import type { Readable } from 'node:stream';
import { namedPipes, redactorFor, type Redactor } from '@overmodel/core';

/** Writes all of the bytes. False once its reader has gone away. */
export type Sink = (bytes: Uint8Array) => boolean;

export interface Outlets {
  readonly stdout: Sink;
  readonly stderr: Sink;
  /** Both lead to one place, so the order between them counts. */
  readonly areOne: boolean;
}

interface Started {
  readonly stdout: Readable | null;
  readonly stderr: Readable | null;
}

export interface Relay {
  /** For the program's standard output and error. */
  readonly stdio: readonly (number | 'pipe')[];
  /** Gives a function to call when the program has ended. That resolves when its output is out. */
  attach(program: Started | undefined): () => Promise<void>;
}

/** What the program left running may hold its output open for ever. */
const LINGER_MS = 500;

function pump(reader: Readable, redactor: Redactor, sink: Sink): Promise<void> {
  // The program then gets SIGPIPE, as it would from the reader that is gone.
  reader
    .on('data', (chunk: Buffer) => sink(redactor.push(chunk)) || reader.destroy())
    .on('error', () => reader.destroy());
  return new Promise((resolve) => reader.on('close', () => (sink(redactor.end()), resolve())));
}

export function openRelay(secrets: Iterable<string>, { stdout, stderr, areOne }: Outlets): Relay {
  const newRedactor = redactorFor(secrets);
  const pipes = namedPipes(areOne ? 1 : 2);
  return {
    stdio: [pipes?.[0]?.descriptor ?? 'pipe', pipes?.at(-1)?.descriptor ?? 'pipe'],
    attach(program) {
      for (const pipe of pipes ?? []) pipe.release();
      const readers =
        pipes?.map(({ reader }) => reader) ?? [program?.stdout, program?.stderr].flatMap((one) => one ?? []);
      const closed = Promise.all(readers.map((reader, index) => pump(reader, newRedactor(), index ? stderr : stdout)));
      return async () => {
        // One more turn of the event loop reads what is still in the pipes.
        const timer = setTimeout(() => setImmediate(() => readers.forEach((reader) => reader.destroy())), LINGER_MS);
        await closed;
        clearTimeout(timer);
      };
    },
  };
}
