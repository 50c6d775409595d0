// Runs in a worker thread: see age.ts.
import { causeOf, failure, success } from '@overmodel/text';
import { Decrypter } from 'age-encryption';
import { workerData } from 'node:worker_threads';
import type { AgeAnswer, AgeReply, AgeRequest, AgeWorkerData } from './age';

const { port, signal } = workerData as AgeWorkerData;

/** One malformed key does not spoil the others. */
function accepts(decrypter: Decrypter, identity: string): boolean {
  try {
    decrypter.addIdentity(identity);
    return true;
  } catch {
    return false;
  }
}

async function answerTo({ identities, ciphertext }: AgeRequest): Promise<AgeAnswer> {
  try {
    const decrypter = new Decrypter();
    const usable = identities.filter((identity) => accepts(decrypter, identity));
    if (!usable.length) return failure('bad-key');
    return success(await decrypter.decrypt(ciphertext));
  } catch (cause) {
    return failure(/no identity matched/.test(causeOf(cause)) ? 'wrong-key' : 'damaged');
  }
}

port.on('message', (request: AgeRequest) => {
  void answerTo(request).then((answer) => {
    port.postMessage({ id: request.id, answer } satisfies AgeReply);
    Atomics.add(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
});
