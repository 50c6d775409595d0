// Preloaded into the command. At a chosen call that changes the disk, it kills the process, fails the call or edits a file.
const fs = require('node:fs');

const { at, only = '', kill, fail, edit } = JSON.parse(process.env.INTERFERE);
const { writeFileSync } = fs;
let calls = 0;
let busy = false;

for (const name of ['mkdirSync', 'writeSync', 'fsyncSync', 'ftruncateSync', 'renameSync', 'unlinkSync']) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (!busy && args[0] !== 1 && args[0] !== 2 && new RegExp(only).test(name) && ++calls === at) {
      busy = true;
      if (kill) process.kill(process.pid, 'SIGKILL');
      if (fail) throw Object.assign(new Error(fail), { code: fail });
      writeFileSync(edit, 'edited meanwhile');
    }
    return original(...args);
  };
}
