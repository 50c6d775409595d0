// Preloaded into the command, to which every file and every process is then an hour older.
const childProcess = require('node:child_process');

const [{ now }, { spawnSync }] = [Date, childProcess];
Date.now = () => now() + 3_600_000;
childProcess.spawnSync = (program, ...rest) => {
  const run = spawnSync(program, ...rest);
  return program === 'ps' ? { ...run, stdout: run.stdout?.replace(/\d+:\d+/, '01:$&') } : run;
};
