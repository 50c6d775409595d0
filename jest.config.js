// Tests run on what the build made. jest cannot `require` an ES module, so it is given the bundled copy.
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  transform: {},
  moduleNameMapper: { '^toml-eslint-parser$': '<rootDir>/dist/libraries/toml-eslint-parser.js' },
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.js'],
  testTimeout: 120_000,
  maxWorkers: '100%',
};
