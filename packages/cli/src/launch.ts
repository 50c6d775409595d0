// What `overmodel` starts. It runs the command's bundle with the V8 code cache that the build made for it, which
// saves most of the time that compiling would take. Another Node release has no cache, and compiles as usual.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

type Main = typeof import('./main');

const BUNDLE = join(__dirname, 'command.js');

export const CACHE = join(__dirname, `command-${process.platform}-${process.arch}-${process.version}.cache`);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(CACHE);
  } catch {
    return undefined;
  }
}

/** The bundle is one function expression, and pure ASCII. */
export function load(): { readonly script: Script; readonly command: Main } {
  const script = new Script(readFileSync(BUNDLE, 'latin1'), { filename: BUNDLE, cachedData: readCache() });
  const bundle = { exports: {} as Main };
  script.runInThisContext()(bundle.exports, require, bundle, BUNDLE, __dirname);
  return { script, command: bundle.exports };
}

if (require.main === module) void load().command.main();
