// Lets synchronous code wait for asynchronous jobs, which a worker thread runs.
import { join } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import { failure, once, type Result } from '@overmodel/text';

type Jobs = Readonly<Record<string, (...args: never[]) => unknown>>;

interface WorkerData {
  readonly port: MessagePort;
  readonly signal: Int32Array;
}

interface Request {
  readonly id: number;
  readonly job: string;
  readonly args: readonly unknown[];
}

/** A job that throws has `refused`. What it threw stays in the worker, since it may quote a key. */
type Answer<Value> = Result<Value, 'refused' | 'no-answer'>;

interface Reply<Value = unknown> {
  /** That of the request. A reply may come after its request was given up. */
  readonly id: number;
  readonly answer: Answer<Value>;
}

/** Runs a job in the worker, and waits for it. */
export type Ask<All extends Jobs> = <Job extends keyof All & string>(
  job: Job,
  ...args: Parameters<All[Job]>
) => Answer<Awaited<ReturnType<All[Job]>>>;

const workerThreads = once((): typeof import('node:worker_threads') => require('node:worker_threads'));

// Patience is counted in waits and not by the clock, which runs on while a process is suspended.
const WAIT_MS = 500;
const MOST_WAITS = 60;

function startWorker(file: string): WorkerData {
  const { MessageChannel, Worker } = workerThreads();
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const workerData: WorkerData = { port: port2, signal };
  const thread = new Worker(join(__dirname, file), { workerData, transferList: [port2], execArgv: [] });
  // A worker that fails shows up as no answer.
  thread.on('error', () => undefined).unref();
  return { port: port1, signal };
}

/** `file` lies beside the bundle, and calls `serveJobs`. It is started by the first job. */
export function threadFor<All extends Jobs>(file: string): Ask<All> {
  const worker = once(() => startWorker(file));
  let lastId = 0;
  return (job, ...args) => {
    const { port, signal } = worker();
    const request: Request = { id: ++lastId, job, args };
    port.postMessage(request);
    for (let waits = 0; waits < MOST_WAITS; waits++) {
      const answered = Atomics.load(signal, 0);
      for (let received; (received = workerThreads().receiveMessageOnPort(port));) {
        const { id, answer } = received.message as Reply<never>;
        if (id === request.id) return answer;
      }
      Atomics.wait(signal, 0, answered, WAIT_MS);
    }
    return failure('no-answer');
  };
}

/** The worker's side. */
export function serveJobs(jobs: Jobs): void {
  const { port, signal } = workerThreads().workerData as WorkerData;
  async function replyTo({ id, job, args }: Request): Promise<Reply> {
    try {
      return { id, answer: { ok: true, value: await Reflect.apply(jobs[job] as Jobs[string], undefined, args) } };
    } catch {
      return { id, answer: failure('refused') };
    }
  }
  port.on('message', (request: Request) => {
    void replyTo(request).then((reply) => {
      port.postMessage(reply);
      Atomics.add(signal, 0, 1);
      Atomics.notify(signal, 0);
    });
  });
}
