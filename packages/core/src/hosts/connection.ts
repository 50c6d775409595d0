// One run of ssh, with a shell at its other end. Requests are shell commands, and a reply is a list of fields.
// A worker thread holds the pipes, so that planning stays synchronous while several hosts work side by side.
import { randomBytes } from 'node:crypto';
import { ownProgram, threadFor, type Environment } from '@overmodel/model';
import { asBuffer } from '@overmodel/text';
import { FUNCTIONS } from './functions';
import type { SSH_JOBS } from './ssh-jobs';

const askSsh = threadFor<typeof SSH_JOBS>('ssh-worker.js');

export const TIMEOUT_VARIABLE = 'OVERMODEL_SSH_TIMEOUT';
const ANSWER_SECONDS = 30;
/** A host that has answered once may take this much longer, as for a sync on a busy disk. */
const WORK_FACTOR = 4;

export interface Login {
  /** `host` or `user@host`. It has been checked, so it is no option. */
  readonly destination: string;
  readonly sudo: boolean;
  readonly cwd: string;
  readonly env: Environment;
}

/** The host is out of reach, or what it sent makes no sense. Nothing more is asked of it. */
export class HostFailure extends Error {
  constructor(
    message: string,
    /** What ssh printed. */
    readonly said?: string,
  ) {
    super(message);
  }
}

export const nonsense = (): HostFailure => new HostFailure('its answer makes no sense');

/** The fields of a reply, which are taken in turn. */
export class Fields {
  constructor(private readonly all: Buffer[]) {
    all.reverse();
  }

  get left(): number {
    return this.all.length;
  }

  bytes(): Buffer {
    const field = this.all.pop();
    if (!field) throw nonsense();
    return field;
  }

  text(): string {
    return this.bytes().toString();
  }

  count(): number {
    const text = this.text().trim();
    if (!/^\d{1,10}$/.test(text)) throw nonsense();
    return Number(text);
  }
}

/** `programs` may be silent for as long as they like. */
type Patience = 'greeting' | 'work' | 'programs';

/** No option touches keys, identities or how the host is reached: those are the user's. */
function argumentsOf({ destination, sudo }: Login, mayPrompt: boolean): string[] {
  const options = ['RemoteCommand=none', 'ServerAliveInterval=15', ...(mayPrompt ? [] : ['BatchMode=yes'])];
  const target = destination.replace(/[[\]]/g, '');
  return ['-T', ...options.flatMap((option) => ['-o', option]), '--', target, sudo ? 'sudo -n sh' : 'sh'];
}

export class Connection {
  /** It starts each field. A file cannot hold it, so contents travel as they are. */
  private readonly mark = randomBytes(16).toString('hex');
  private readonly end = `${this.mark}.`;
  private readonly seconds: number;
  private readonly waiting: { readonly patience: Patience; reply?: Fields }[] = [];
  private failure: HostFailure | undefined;
  private hasAnswered = false;

  /** With `mayPrompt`, someone can answer ssh's questions, and take their time. */
  constructor(
    login: Login,
    private readonly mayPrompt: boolean,
  ) {
    const env = { PATH: process.env.PATH, ...login.env };
    const given = Number(login.env[TIMEOUT_VARIABLE]);
    this.seconds = given > 0 ? given : ANSWER_SECONDS;
    askSsh('open', this.end, ownProgram('ssh', env), argumentsOf(login, mayPrompt), login.cwd, env);
    this.send(`{\nmark=${this.mark}\n${FUNCTIONS}\n}\n`);
  }

  /**
   * Sends a request, and gives the function that waits for its reply. The shell runs nothing of it before the closing
   * brace has come, so a connection that drops cannot leave half a command.
   */
  post(commands: readonly string[], patience: Patience = 'work'): () => Fields {
    const request: Connection['waiting'][number] = { patience };
    this.waiting.push(request);
    this.send('{\nrequest() {\n', ...commands.map((line) => `${line}\n`), '}\nrequest </dev/null 2>&1; finish\n}\n');
    return () => {
      while (!request.reply) this.receive();
      return request.reply;
    };
  }

  close(): void {
    askSsh('close', this.end, this.waiting.length > 0);
  }

  private send(...texts: readonly string[]): void {
    askSsh('send', this.end, new Uint8Array(Buffer.concat(texts.map((text) => Buffer.from(text)))));
  }

  private receive(): void {
    const [request] = this.waiting;
    if (this.failure || !request) throw this.failure ?? nonsense();
    const answer = askSsh('receive', this.end);
    const received = answer.ok ? answer.value : undefined;
    if (!received) return this.fail('ssh cannot be started');
    if (received.kind === 'ended')
      return this.fail(this.hasAnswered ? `the connection was lost (${received.cause})` : received.cause);
    if (received.kind === 'waiting') {
      const seconds = this.secondsFor(request.patience);
      return received.idleMs > seconds * 1000 ? this.fail(`it has not answered for ${seconds} seconds`) : undefined;
    }
    this.hasAnswered = true;
    this.waiting.shift();
    request.reply = this.fieldsOf(asBuffer(received.bytes));
  }

  private secondsFor(patience: Patience): number {
    if (patience === 'work') return this.seconds * WORK_FACTOR;
    return patience === 'greeting' && !this.mayPrompt ? this.seconds : Infinity;
  }

  private fail(cause: string): void {
    const said = askSsh('close', this.end, true);
    this.failure = new HostFailure(cause, said.ok ? said.value.trim() : undefined);
  }

  /** What comes before the first mark is a login script's talk. */
  private fieldsOf(reply: Buffer): Fields {
    const start = `${this.mark}:`;
    const fields: Buffer[] = [];
    for (let at = reply.indexOf(start); at >= 0;) {
      const next = reply.indexOf(start, at + start.length);
      fields.push(reply.subarray(at + start.length, next < 0 ? undefined : next));
      at = next;
    }
    return new Fields(fields);
  }
}
