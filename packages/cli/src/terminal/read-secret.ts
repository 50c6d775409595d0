import { once } from '@overmodel/text';

const readline = once((): typeof import('node:readline/promises') => require('node:readline/promises'));

/** All of standard input, or from a terminal one line, which is not echoed. */
export async function readSecret(prompt: string): Promise<Buffer> {
  if (!process.stdin.isTTY) return Buffer.concat(await process.stdin.toArray());
  // With no output, readline takes the terminal's echo and gives none of its own.
  const lines = readline().createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  const typed: string[] = [];
  process.stderr.write(prompt);
  await new Promise<void>((done) => {
    lines.on('close', done).on('SIGINT', () => (lines.close(), process.kill(process.pid, 'SIGINT')));
    // The lines of a pasted key come at once.
    lines.on('line', (line) => typed.push(line) === 1 && setTimeout(() => lines.close(), 200));
  });
  process.stderr.write('\n');
  return Buffer.from(`${typed.join('\n')}\n`);
}
