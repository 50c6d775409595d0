import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnProgramSync } from '@overmodel/model';
import { causeOf, type NonEmpty } from '@overmodel/text';
import { withScratchFile, writeDisk } from './disk';
import { checkStateDir, withLock } from './lock';
import type { Machine, Program, Ran } from './machine';
import { realLocation } from './paths';
import { surveyDisk } from './survey';
import { STATE_DIR } from './target-path';

/** The output goes to a file, since a service that the program starts would hold a pipe open for ever. */
function runLogged(argv: NonEmpty<string>, { folders, env }: Program): Ran {
  return withScratchFile('output', new Uint8Array(), (log) => {
    const fd = openSync(log, 'a');
    const cwd = folders.find((folder) => existsSync(folder)) ?? folders[0];
    const run = spawnProgramSync(argv, {
      cwd,
      env,
      stdio: ['ignore', fd, fd],
      windowsHide: true,
    });
    closeSync(fd);
    const output = readFileSync(log, 'utf8').trim();
    if (run.error) return { output, failure: { kind: 'not-started', cause: causeOf(run.error) } };
    if (run.status === 0) return { output };
    return { output, failure: { kind: 'failed', cause: run.signal ?? `exit code ${run.status}` } };
  });
}

function runHere(program: Program): Ran {
  const { argv, file } = program;
  if (!file) return runLogged(argv, program);
  return withScratchFile(file.name, file.bytes, (copy) => {
    const fill = (word: string): string => word.replaceAll('{file}', () => copy);
    const ran = runLogged([fill(argv[0]), ...argv.slice(1).map(fill)], program);
    return { ...ran, output: ran.output.replaceAll(copy, () => file.shown) };
  });
}

/** The one that overmodel runs on. */
export const thisMachine: Machine = {
  hasOwners: process.platform !== 'win32',
  read: surveyDisk,
  write: writeDisk,
  run: (programs) => programs.map(runHere),
  async lock(dir, action, onWait) {
    const root = realLocation(dir);
    const stateDir = join(root, STATE_DIR);
    checkStateDir(root, realLocation(stateDir));
    return withLock(stateDir, action, onWait);
  },
};
