import { liesInFolders } from '@overmodel/model';
import { once } from '@overmodel/text';
import type { Running } from './run';

const pidtree = once((): typeof import('pidtree') => require('pidtree'));

const PATIENCE_MS = 10_000;
const POLL_MS = 25;

/** Whether the process is still there. Signal 0 only asks. */
function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** None where the system's `ps` is missing, or the program has ended. */
function descendantsOf({ pid }: Running): Promise<number[]> {
  // pidtree starts these by their bare names.
  if (pid === undefined || ['wmic', 'powershell'].some((name) => liesInFolders(name, ['.'])))
    return Promise.resolve([]);
  return pidtree()
    .pidtree(pid)
    .catch(() => []);
}

/**
 * Ends a program, and then what it had started and left behind, as a shell does. They would hold the ports that the next
 * run needs. They are not signalled first, since many programs pass the signal on, and a second one means "quit at once".
 */
export async function stopProgram(running: Running, signal: NodeJS.Signals): Promise<void> {
  const descendants = await descendantsOf(running);
  const deadline = Date.now() + PATIENCE_MS;
  running.signal(signal);
  const timer = setTimeout(() => running.signal('SIGKILL'), PATIENCE_MS);
  await running.ended;
  clearTimeout(timer);
  let left = descendants.filter((pid) => send(pid, 'SIGTERM'));
  while (left.length && Date.now() < deadline) {
    await new Promise((wake) => setTimeout(wake, POLL_MS));
    left = left.filter((pid) => send(pid, 0));
  }
  for (const pid of left) send(pid, 'SIGKILL');
}
