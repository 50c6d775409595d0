const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { scripts } = require('../../package.json');
const { ROOT, exits } = require('./project');

/** Into app/, without what earlier runs have written there. */
function copyExamples(p) {
  const filter = (path) => !/(bakery.etc|\.overmodel|[\\/]out)$/.test(path);
  cpSync(join(ROOT, 'examples'), p.path('app/examples'), { recursive: true, filter });
}

/** Runs the README's example with an installed command, in a copy. */
function expectExampleWith(p, command, options) {
  copyExamples(p);
  exits(0, p.exec(command, scripts.example.split(' ').slice(2), options));
  expect(JSON.parse(p.read('app/examples/bakery/out/etc/shop.json')).database).toBe('postgres://127.0.0.1:5432/orders');
}

module.exports = { copyExamples, expectExampleWith };
