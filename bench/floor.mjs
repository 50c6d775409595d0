// The least that a Node program can do for the same output: it is handed the resolved values, and checks nothing.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const templates = '../floor/files';
const values = JSON.parse(readFileSync('../floor/values.json', 'utf8'));
const record = {};

function write(path) {
  const output = readFileSync(join(templates, path), 'utf8').replace(/\{\{(.+?)\}\}/g, (_tag, name) => values[name]);
  record[path] = createHash('sha256').update(output).digest('hex');
  if (existsSync(path) && readFileSync(path, 'utf8') === output) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}~`, output);
  renameSync(`${path}~`, path);
}

function visit(folder) {
  for (const entry of readdirSync(join(templates, folder), { withFileTypes: true })) {
    (entry.isDirectory() ? visit : write)(join(folder, entry.name));
  }
}

visit('');
writeFileSync('../floor-record.json', JSON.stringify(record));
