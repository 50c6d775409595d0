// Runs in a worker thread: see connection.ts.
import { serveJobs } from '@overmodel/model';
import { SSH_JOBS } from './ssh-jobs';

serveJobs(SSH_JOBS);
