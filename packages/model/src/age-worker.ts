// Runs in a worker thread: see age.ts.
import { Decrypter } from 'age-encryption';
import { workerData } from 'node:worker_threads';
import type { AgeAnswer, AgeRequest, AgeWorkerData } from './age';

const { port, signal } = workerData as AgeWorkerData;

async function decrypt({ identities, ciphertext }: AgeRequest): Promise<AgeAnswer> {
  let failure: 'bad-key' | 'damaged' = 'bad-key';
  try {
    const decrypter = new Decrypter();
    for (const identity of identities) decrypter.addIdentity(identity);
    failure = 'damaged';
    return { plaintext: await decrypter.decrypt(ciphertext) };
  } catch (cause) {
    return { failure: /no identity matched/.test((cause as Error).message) ? 'wrong-key' : failure };
  }
}

port.on('message', (request: AgeRequest) => {
  void decrypt(request).then((answer) => {
    port.postMessage(answer);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
});
