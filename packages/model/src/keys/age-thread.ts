import { threadFor } from '../outside/thread';
import type { AGE_JOBS } from './age-jobs';

// age-encryption is asynchronous and rendering is not. Waiting for a worker lets a value be decrypted at the moment
// a template asks for it, so a run never needs the key of a value that it does not use.
export const askAge = threadFor<typeof AGE_JOBS>('age-worker.js');
