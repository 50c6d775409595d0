// Runs the built command. SPAWN=1 starts a process for every run, to rule out state that one run leaves to the next.
const { fork, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { BIN, COMMAND } = require('../../support/project');

const PATIENCE_MS = 60_000;

let server;

function startServer() {
  const dir = fs.mkdtempSync(join(tmpdir(), 'overmodel-laws-'));
  const streams = ['stdout', 'stderr'].map((name) => join(dir, name));
  const descriptors = streams.map((file) => fs.openSync(file, 'a'));
  const child = fork(join(__dirname, 'server.js'), { execArgv: [], stdio: ['ignore', ...descriptors, 'ipc'] });
  for (const descriptor of descriptors) fs.closeSync(descriptor);
  return { child, dir, streams };
}

afterAll(async () => {
  if (!server) return;
  const { child, dir } = server;
  await new Promise((resolve) => child.once('exit', resolve).kill());
  fs.rmSync(dir, { recursive: true, force: true });
});

/** One request at a time. */
function ask(request) {
  server ??= startServer();
  const { child, streams } = server;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => child.kill(), PATIENCE_MS);
    function died() {
      clearTimeout(timer);
      server = undefined;
      reject(new Error(`The process that runs the command died or hung:\n${fs.readFileSync(streams[1], 'utf8')}`));
    }
    function answered({ answer }) {
      clearTimeout(timer);
      child.off('exit', died);
      resolve(answer);
    }
    child.once('exit', died).once('message', answered).send(request);
  });
}

function drain(file) {
  const text = fs.readFileSync(file, 'utf8');
  if (text) fs.truncateSync(file);
  return text;
}

/** A run that reads `input`, or that has a file to `preload`, needs a process of its own. */
async function runCommand(argv, { cwd, env, input, preload }) {
  if (process.env.SPAWN || process.env.OVERMODEL || input !== undefined || preload) {
    const [program, ...args] = [...(preload ? [process.execPath, '--require', preload, BIN] : COMMAND), ...argv];
    const { status, signal, stdout, stderr } = spawnSync(program, args, { cwd, env, input, encoding: 'utf8' });
    return { status: status ?? signal, stdout, stderr };
  }
  const status = await ask({ kind: 'run', argv, cwd, env });
  const [stdout, stderr] = server.streams.map(drain);
  return { status, stdout, stderr };
}

module.exports = { ask, runCommand };
