import { failure, once, type Result } from '@overmodel/text';
import { join } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import type { AGE_JOBS } from './age-jobs';

type Jobs = typeof AGE_JOBS;

export interface AgeWorkerData {
  readonly port: MessagePort;
  readonly signal: Int32Array;
}

export interface AgeRequest {
  readonly id: number;
  readonly job: keyof Jobs;
  readonly args: readonly unknown[];
}

/** A job that throws has `refused`. What it threw stays in the worker, since it may quote a key. */
type Answer<Value> = Result<Value, 'refused' | 'no-answer'>;

export interface AgeReply<Value = unknown> {
  /** That of the request. A reply may come after its request was given up. */
  readonly id: number;
  readonly answer: Answer<Value>;
}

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

/** Runs a job of the age library in the worker, and waits for it. */
export function askAge<Job extends keyof Jobs>(
  job: Job,
  ...args: Parameters<Jobs[Job]>
): Answer<Awaited<ReturnType<Jobs[Job]>>> {
  const { port, signal } = worker();
  const request: AgeRequest = { id: ++lastId, job, args };
  port.postMessage(request);
  for (let waits = 0; waits < MOST_WAITS; waits++) {
    const answered = Atomics.load(signal, 0);
    for (let received; (received = workerThreads().receiveMessageOnPort(port));) {
      const { id, answer } = received.message as AgeReply<Awaited<ReturnType<Jobs[Job]>>>;
      if (id === request.id) return answer;
    }
    Atomics.wait(signal, 0, answered, WAIT_MS);
  }
  return failure('no-answer');
}
