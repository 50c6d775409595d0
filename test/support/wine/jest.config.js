// The native parts of jest and esbuild do not start under Wine 8, so the files of this folder stand in for them.
const { join } = require('node:path');
const usual = require('../../../jest.config');

const rootDir = join(__dirname, '../../..');
const transform = { [Object.keys(usual.projects[0].transform)[0]]: require.resolve('./compile') };

module.exports = {
  ...usual,
  rootDir,
  testTimeout: 600_000,
  projects: usual.projects.map((project) => ({ ...project, rootDir, transform })),
};
