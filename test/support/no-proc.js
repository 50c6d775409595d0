// Preloaded into the command, which then finds no /proc, as on macOS and Windows.
const fs = require('node:fs');

for (const name of ['readFileSync', 'readlinkSync']) {
  const original = fs[name];
  fs[name] = (path, ...rest) => original(String(path).startsWith('/proc/') ? '/no/proc' : path, ...rest);
}
