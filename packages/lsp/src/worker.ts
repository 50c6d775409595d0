// Runs in a worker thread: see validator.ts.
import { parentPort, workerData } from 'node:worker_threads';
import { diagnose } from '@overmodel/operations';
import { causeOf } from '@overmodel/text';
import type { Reply, Request, WorkerData } from './validator';

const { wanted } = workerData as WorkerData;

parentPort?.on('message', ({ id, request }: Request) => {
  const isWanted = (): boolean => Atomics.load(wanted, 0) === id;
  function answer(): Reply {
    try {
      const onStep = (): void => {
        if (!isWanted()) throw new Error('given up');
      };
      return { diagnosis: diagnose(request, onStep) };
    } catch (cause) {
      return isWanted() ? { failure: causeOf(cause) } : {};
    }
  }
  parentPort?.postMessage(answer());
});
