// No two files or folders import each other. ESLint holds the direction of imports: see scripts/arrows.mjs.
const noCycle = (name, scope) => ({
  name,
  scope,
  severity: 'error',
  from: { path: '^packages/' },
  to: { circular: true },
});

module.exports = {
  forbidden: [noCycle('no-cycle-of-files', 'module'), noCycle('no-cycle-of-folders', 'folder')],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
