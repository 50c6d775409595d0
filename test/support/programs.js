const { existsSync, readdirSync } = require('node:fs');
const { delimiter, join } = require('node:path');

const POSTGRES = '/usr/lib/postgresql';
const FOLDERS = [
  ...process.env.PATH.split(delimiter),
  '/usr/sbin',
  ...(existsSync(POSTGRES) ? readdirSync(POSTGRES).map((version) => join(POSTGRES, version, 'bin')) : []),
];

/** Its path, if it is on the PATH or where Debian puts servers. */
const programCalled = (name) => FOLDERS.map((folder) => join(folder, name)).find((path) => existsSync(path));

module.exports = { programCalled };
