const shared = {
  testMatch: ['**/*.test.js'],
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.js'],
  moduleFileExtensions: ['js', 'mjs', 'ts', 'json'],
  moduleNameMapper: { '^@overmodel/(\\w+)$': '<rootDir>/packages/$1/src/index.ts' },
  modulePathIgnorePatterns: ['<rootDir>/test/fixtures/', '<rootDir>/packages/\\w+/dist/'],
  // jest cannot `require` an ES module, so the libraries that are only that are compiled too.
  transform: { '\\.ts$|toml-eslint-parser.*\\.mjs$|cel-js.*\\.js$': '<rootDir>/test/support/compile.js' },
  transformIgnorePatterns: [],
};

module.exports = {
  projects: [
    { ...shared, displayName: 'unit', roots: ['<rootDir>/packages'] },
    { ...shared, displayName: 'scenario', roots: ['<rootDir>/test'] },
  ],
  collectCoverageFrom: ['packages/*/src/**/*.ts'],
  coverageProvider: 'v8',
  coverageReporters: ['text', 'html'],
  testSequencer: './test/support/sequencer.js',
  testTimeout: 120_000,
  maxWorkers: '100%',
};
