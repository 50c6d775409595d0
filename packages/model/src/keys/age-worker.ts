// Runs in a worker thread: see age-thread.ts.
import { serveJobs } from '../outside/thread';
import { AGE_JOBS } from './age-jobs';

serveJobs(AGE_JOBS);
