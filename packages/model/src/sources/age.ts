import { failure, once, type Result } from '@overmodel/text';
import { join } from 'node:path';
import type { MessagePort } from 'node:worker_threads';

export interface AgeWorkerData {
  readonly port: MessagePort;
  readonly signal: Int32Array;
}

export interface AgeRequest {
  readonly id: number;
  readonly identities: readonly string[];
  readonly ciphertext: Uint8Array;
}

export type AgeAnswer = Result<Uint8Array, 'bad-key' | 'wrong-key' | 'damaged' | 'no-answer'>;

export interface AgeReply {
  /** That of the request. A reply may come after its request was given up. */
  readonly id: number;
  readonly answer: AgeAnswer;
}

const ageEncryption = once((): typeof import('age-encryption') => require('age-encryption'));
const workerThreads = once((): typeof import('node:worker_threads') => require('node:worker_threads'));

// Patience is counted in waits and not by the clock, which runs on while a process is suspended.
const WAIT_MS = 500;
const MOST_WAITS = 60;

let lastId = 0;

// age-encryption is asynchronous and rendering is not. Waiting for a worker lets a value be decrypted at the moment
// a template asks for it, so a run never needs the key of a value that it does not use.
const worker = once((): AgeWorkerData => {
  const { MessageChannel, Worker } = workerThreads();
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const workerData: AgeWorkerData = { port: port2, signal };
  const thread = new Worker(join(__dirname, 'age-worker.js'), { workerData, transferList: [port2], execArgv: [] });
  // A worker that fails shows up as no answer.
  thread.on('error', () => undefined).unref();
  return { port: port1, signal };
});

/** White space in the armor does not matter, so a value survives YAML's folding and a properties file's one line. */
export function decrypt(armored: string, identities: readonly string[]): AgeAnswer {
  const body = /^\s*-----BEGIN AGE ENCRYPTED FILE-----([^-]*)-----END AGE ENCRYPTED FILE-----\s*$/.exec(armored)?.[1];
  if (!body) return failure('damaged');
  const { port, signal } = worker();
  const request: AgeRequest = {
    id: ++lastId,
    identities,
    ciphertext: new Uint8Array(Buffer.from(body.replace(/\s/g, ''), 'base64')),
  };
  port.postMessage(request);
  for (let waits = 0; waits < MOST_WAITS; waits++) {
    const answered = Atomics.load(signal, 0);
    for (let received; (received = workerThreads().receiveMessageOnPort(port));) {
      const { id, answer } = received.message as AgeReply;
      if (id === request.id) return answer;
    }
    Atomics.wait(signal, 0, answered, WAIT_MS);
  }
  return failure('no-answer');
}

/** An armored age message. Throws if a recipient is not an age public key. */
export async function encrypt(plaintext: Uint8Array, recipients: readonly string[]): Promise<string> {
  const { armor, Encrypter } = ageEncryption();
  const encrypter = new Encrypter();
  for (const recipient of recipients) encrypter.addRecipient(recipient);
  return armor.encode(await encrypter.encrypt(plaintext));
}
