// Preloaded into the command. After its `nth` read of a file, someone appends `text` to it.
const fs = require('node:fs');
const { resolve } = require('node:path');

const { file, nth, text } = JSON.parse(process.env.SAVE);
const { openSync, closeSync, writeSync } = fs;
const open = new Set();
let reads = 0;

fs.openSync = (path, flags, ...rest) => {
  const fd = openSync(path, flags, ...rest);

  if (resolve(String(path)) === file) open.add(fd);
  return fd;
};

fs.closeSync = (fd) => {
  closeSync(fd);
  if (!open.delete(fd) || ++reads !== nth) return;
  const own = openSync(file, 'a');
  writeSync(own, text);
  closeSync(own);
  writeSync(2, '(saved)\n');
};
