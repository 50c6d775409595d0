// Runs in a worker thread: see age-thread.ts.
import { workerData } from 'node:worker_threads';
import { AGE_JOBS } from './age-jobs';
import type { AgeReply, AgeRequest, AgeWorkerData } from './age-thread';

const { port, signal } = workerData as AgeWorkerData;

async function replyTo({ id, job, args }: AgeRequest): Promise<AgeReply> {
  try {
    return { id, answer: { ok: true, value: await Reflect.apply(AGE_JOBS[job], undefined, args) } };
  } catch {
    return { id, answer: { ok: false, error: 'refused' } };
  }
}

port.on('message', (request: AgeRequest) => {
  void replyTo(request).then((reply) => {
    port.postMessage(reply);
    Atomics.add(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
});
