// Runs in a worker thread: see age.ts.
import { causeOf, failure, success } from '@overmodel/text';
import { Decrypter } from 'age-encryption';
import { workerData } from 'node:worker_threads';
import type { AgeAnswer, AgeReply, AgeRequest, AgeWorkerData } from './age';

const { port, signal } = workerData as AgeWorkerData;

async function answerTo({ identities, ciphertext }: AgeRequest): Promise<AgeAnswer> {
  let suspect: 'bad-key' | 'damaged' = 'bad-key';
  try {
    const decrypter = new Decrypter();
    for (const identity of identities) decrypter.addIdentity(identity);
    suspect = 'damaged';
    return success(await decrypter.decrypt(ciphertext));
  } catch (cause) {
    return failure(/no identity matched/.test(causeOf(cause)) ? 'wrong-key' : suspect);
  }
}

port.on('message', (request: AgeRequest) => {
  void answerTo(request).then((answer) => {
    port.postMessage({ id: request.id, answer } satisfies AgeReply);
    Atomics.add(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
});
