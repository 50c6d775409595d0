// The only code that starts ssh. It moves bytes, and knows nothing of what they mean.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { causeOf } from '@overmodel/text';

type Received =
  | { readonly kind: 'reply'; readonly bytes: Uint8Array }
  /** For how long nothing has moved. */
  | { readonly kind: 'waiting'; readonly idleMs: number }
  | { readonly kind: 'ended'; readonly cause: string };

const MOST_BYTES = 512 * 1024 * 1024;
const MOST_SAID = 4000;
const PIECE_BYTES = 64 * 1024;
const WAIT_MS = 250;

class Session {
  private buffer = Buffer.alloc(PIECE_BYTES);
  private length = 0;
  /** No reply ends before this offset. */
  private searched = 0;
  /** The end of what ssh wrote to its standard error. */
  private said = '';
  private ending: string | undefined;
  private moved = Date.now();
  private wake: (() => void) | undefined;

  constructor(
    private readonly child: ChildProcessWithoutNullStreams,
    private readonly end: string,
  ) {
    child.stdout.on('data', (chunk: Buffer) => this.take(chunk));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (this.said = (this.said + text).slice(-MOST_SAID)));
    child.stdin.on('error', () => undefined);
    child.on('error', (cause) => this.stop(`ssh cannot be started: ${causeOf(cause)}`));
    child.on('exit', (code, signal) => {
      const stop = (): void => this.stop(`ssh ended with ${signal ?? `exit code ${code}`}`);
      // A shared connection that stays in the background may hold the pipes open.
      child.on('close', stop);
      setTimeout(() => setImmediate(stop), 1000);
    });
  }

  send(bytes: Uint8Array): void {
    const note = (): void => void (this.moved = Date.now());
    note();
    for (let at = 0; at < bytes.length; at += PIECE_BYTES)
      this.child.stdin.write(bytes.subarray(at, at + PIECE_BYTES), note);
  }

  async receive(): Promise<Received> {
    const until = Date.now() + WAIT_MS;
    for (;;) {
      const bytes = this.nextReply();
      if (bytes) return { kind: 'reply', bytes };
      if (this.ending) return { kind: 'ended', cause: this.ending };
      if (Date.now() >= until) return { kind: 'waiting', idleMs: Date.now() - this.moved };
      await new Promise<void>((wake) => {
        this.wake = wake;
        setTimeout(wake, WAIT_MS);
      });
    }
  }

  /** At the end of its input the host's shell ends, and ssh with it. */
  close(isStuck: boolean): string {
    const { child } = this;
    child.stdin.end();
    if (isStuck) child.kill();
    else setTimeout(() => child.kill(), 5000);
    return this.said;
  }

  private take(chunk: Buffer): void {
    if (this.length + chunk.length > MOST_BYTES) return this.stop('it sent more than 512 MiB at once');
    if (this.length + chunk.length > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], 2 * (this.length + chunk.length));
    this.length += chunk.copy(this.buffer, this.length);
    this.moved = Date.now();
    this.wake?.();
  }

  private nextReply(): Uint8Array | undefined {
    const at = this.buffer.subarray(0, this.length).indexOf(this.end, this.searched);
    this.searched = at < 0 ? Math.max(0, this.length - this.end.length) : 0;
    if (at < 0) return undefined;
    const reply = new Uint8Array(this.buffer.subarray(0, at));
    this.length = this.buffer.copy(this.buffer, 0, at + this.end.length, this.length);
    return reply;
  }

  private stop(cause: string): void {
    this.ending ??= cause;
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    this.wake?.();
  }
}

const sessions = new Map<string, Session>();

/** A session is known by `end`, the text that ends each of its replies. */
export const SSH_JOBS = {
  open(end: string, program: string, args: readonly string[], cwd: string, env: NodeJS.ProcessEnv): void {
    sessions.set(end, new Session(spawn(program, args, { cwd, env }), end));
  },
  send: (end: string, bytes: Uint8Array): void => sessions.get(end)?.send(bytes),
  receive: (end: string): Promise<Received> | undefined => sessions.get(end)?.receive(),
  /** Gives what ssh has said. */
  close(end: string, isStuck: boolean): string {
    const said = sessions.get(end)?.close(isStuck) ?? '';
    sessions.delete(end);
    return said;
  },
};
