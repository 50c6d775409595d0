// Lets jest run the TypeScript source with no build. Types are checked by `npm run lint`.
const { transformSync } = require('esbuild');

module.exports = {
  process: (text, sourcefile) =>
    transformSync(text, { sourcefile, loader: 'ts', format: 'cjs', target: 'node20.19', sourcemap: 'both' }),
};
