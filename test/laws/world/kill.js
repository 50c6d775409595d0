// Preloaded into the command. It kills the process before the call numbered KILL_AT, of those that change the disk or
// start a program or send a host a request. A run that gets to its end lists its calls in the file LIST_CALLS.
const childProcess = require('node:child_process');
const fs = require('node:fs');
const { isMainThread, MessagePort } = require('node:worker_threads');

const CHANGES =
  /^(append|copy|write)File|^(open|write|writev|mkdir|mkdtemp|rename|rm|rmdir|unlink|link|symlink|cp|f?(data)?sync|f?truncate|[fl]?ch(mod|own))(Sync)?$/;
const { KILL_AT, LIST_CALLS } = process.env;
const { writeFileSync } = fs;
const calls = [];

function isHarmless(name, [first, flags = 'r']) {
  if (name.startsWith('open')) return flags === 'r';
  if (name === 'postMessage') return first.job !== 'send';
  return first === 1 || first === 2;
}

function watch(module, name) {
  const original = module[name];
  module[name] = function (...args) {
    if (!isHarmless(name, args) && calls.push(name) === Number(KILL_AT)) process.kill(process.pid, 'SIGKILL');
    return original.apply(this, args);
  };
}

if (isMainThread) {
  for (const name of Object.keys(fs)) if (CHANGES.test(name) && fs[name]) watch(fs, name);
  for (const name of ['spawn', 'spawnSync']) watch(childProcess, name);
  watch(MessagePort.prototype, 'postMessage');
  process.on('exit', () => LIST_CALLS && writeFileSync(LIST_CALLS, JSON.stringify(calls)));
}
