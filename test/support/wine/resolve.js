// Preloaded into jest, in the place of its native resolver. That one would try to download its part for Windows.
const { statSync } = require('node:fs');
const { createRequire } = require('node:module');
const { isAbsolute, join, resolve } = require('node:path');

const isFile = (path) => statSync(path, { throwIfNoEntry: false })?.isFile();

/** As Node resolves, and to TypeScript files too. */
class ResolverFactory {
  cloneWithOptions = () => this;
  clearCache() {}

  sync(folder, name) {
    const path = name.startsWith('.') || isAbsolute(name) ? resolve(folder, name) : undefined;
    try {
      return {
        path:
          (path && [path, `${path}.ts`, join(path, 'index.ts')].find(isFile)) ||
          createRequire(join(folder, 'any.js')).resolve(name),
      };
    } catch (cause) {
      return { error: cause.message };
    }
  }
}

const filename = createRequire(require.resolve('jest-resolve')).resolve('unrs-resolver');
require.cache[filename] = { id: filename, filename, loaded: true, exports: { ResolverFactory } };
