// A whole validation may take seconds. It runs in a worker thread, so that no request waits for it.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Diagnosis, DiagnosisRequest } from '@overmodel/operations';
import { causeOf } from '@overmodel/text';

export interface WorkerData {
  /** Holds the id of the request whose answer is still of use. */
  readonly wanted: Int32Array;
}

export interface Request {
  readonly id: number;
  readonly request: DiagnosisRequest;
}

/** Empty if it was given up. */
export interface Reply {
  readonly diagnosis?: Diagnosis;
  readonly failure?: string;
}

export class Validator {
  private readonly wanted = new Int32Array(new SharedArrayBuffer(4));
  private worker: Worker | undefined;
  private answer: ((reply: Reply) => void) | undefined;
  private lastId = 0;

  /** One at a time. */
  run(request: DiagnosisRequest): Promise<Reply> {
    Atomics.store(this.wanted, 0, ++this.lastId);
    this.start().postMessage({ id: this.lastId, request } satisfies Request);
    return new Promise((resolve) => (this.answer = resolve));
  }

  giveUp(): void {
    Atomics.store(this.wanted, 0, 0);
  }

  /** One that has died, as for lack of memory, is replaced. */
  private start(): Worker {
    if (this.worker) return this.worker;
    const workerData: WorkerData = { wanted: this.wanted };
    // With its own stdout, nothing that it prints can get into the protocol.
    const worker = new Worker(join(__dirname, 'lsp-worker.js'), { workerData, execArgv: [], stdout: true });
    worker.on('message', (reply: Reply) => this.answer?.(reply));
    worker.on('error', (cause) => {
      this.worker = undefined;
      this.answer?.({ failure: causeOf(cause) });
    });
    return (this.worker = worker);
  }
}
