// Preloaded into the command. When it is about to put the file `before` in place, someone else writes the files `edits`,
// and with `fail` the rename then fails. Paths are real and absolute.
const fs = require('node:fs');
const { resolve } = require('node:path');

const { before, edits, fail } = JSON.parse(process.env.MEANWHILE);
const { renameSync } = fs;
let done = false;

fs.renameSync = (from, to) => {
  if (!done && resolve(to) === before) {
    done = true;
    for (const [file, text] of edits) fs.writeFileSync(file, text);
    if (fail) throw Object.assign(new Error(fail), { code: fail });
  }
  return renameSync(from, to);
};
