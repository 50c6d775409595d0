// The direction of imports. `npm run lint` checks it.
const PACKAGES = ['text', 'render', 'model', 'core', 'operations', 'cli'];

const rule = (name, from, to, scope) => ({ name, severity: 'error', from, to, ...(scope && { scope }) });

module.exports = {
  forbidden: [
    ...PACKAGES.slice(0, -1).map((name, index) =>
      rule(
        'only-packages-above',
        { path: `^packages/${name}/` },
        { path: `^packages/(${PACKAGES.slice(index + 1).join('|')})/` },
      ),
    ),
    rule(
      'only-through-the-index',
      { path: '^packages/(\\w+)/' },
      { path: '^packages/', pathNot: '^packages/$1/|/src/index\\.ts$' },
    ),
    rule('no-cycle-of-files', { path: '^packages/' }, { circular: true }),
    rule('no-cycle-of-folders', { path: '^packages/' }, { circular: true }, 'folder'),
    rule(
      'no-machine-in-pure-code',
      { path: '^packages/(text|render|core/src/plan)/' },
      { path: '^(node:)?(fs|child_process|os)$' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
