// What `overmodel` starts. It runs the command's bundle with a V8 code cache, which saves most of the time that
// compiling would take. The build makes one for its own Node release. Under another, a run leaves one for the next.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { Script } from 'node:vm';

type Main = typeof import('./main');

/** Each command compiles other functions. The two that run most have a smaller bundle, and a cache each. */
const COMMAND = ['apply', 'check'].find((name) => name === process.argv[2]) ?? 'other';
const BUNDLE = join(__dirname, COMMAND === 'other' ? 'command.js' : 'everyday.js');
const RELEASE = `${process.platform}-${process.arch}-${process.version}`;
const SEAL_BYTES = 20;

export const CACHE = join(__dirname, `${COMMAND}-${RELEASE}.cache`);

/** V8 checks only the length of the source, and trusts the rest of a cache. So each starts with a quick hash of both, against damage. */
const sealOf = (source: Buffer, data: Buffer): Buffer => createHash('sha1').update(source).update(data).digest();

/** V8 refuses a cache that was made under other flags, such as a pipeline's `--max-old-space-size`. */
const NODE_FLAGS = [process.env.NODE_OPTIONS ?? '', ...process.execArgv].join(' ').trim();

function usersCache(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const folder =
    XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache'));
  const flags = NODE_FLAGS && `-${createHash('sha256').update(NODE_FLAGS).digest('hex').slice(0, 8)}`;
  return folder && isAbsolute(folder) ? join(folder, 'overmodel', `${COMMAND}-${RELEASE}${flags}.cache`) : undefined;
}

/** A cache is code, so one that another user could have written is not run. */
function isOwn(file: string): boolean {
  const { uid, mode } = statSync(file);
  return !process.getuid || (uid === process.getuid() && (mode & 0o022) === 0);
}

function readCache(file: string | undefined, source: Buffer): Buffer | undefined {
  try {
    if (!file || (file !== CACHE && !isOwn(file))) return undefined;
    const whole = readFileSync(file);
    const data = whole.subarray(SEAL_BYTES);
    if (!sealOf(source, data).equals(whole.subarray(0, SEAL_BYTES))) return undefined;
    return data;
  } catch {
    return undefined;
  }
}

export interface Loaded {
  readonly command: Main;
  readonly cached: boolean;
  /** Stores what has been compiled so far. */
  save(file: string, mode: number): void;
}

/** The bundle is pure ASCII. */
export function load(): Loaded {
  const source = readFileSync(BUNDLE);
  const packaged = (): Buffer | undefined => readCache(CACHE, source);
  const users = (): Buffer | undefined => readCache(usersCache(), source);
  const cachedData = NODE_FLAGS ? (users() ?? packaged()) : (packaged() ?? users());
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source.toString('latin1')}\n})`;
  const script = new Script(wrapped, { filename: BUNDLE, cachedData });
  const bundle = { exports: {} as Main };
  script.runInThisContext()(bundle.exports, require, bundle, BUNDLE, __dirname);
  function save(file: string, mode: number): void {
    const data = script.createCachedData();
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([sealOf(source, data), data]), { mode, flag: 'wx' });
    renameSync(`${file}.${process.pid}`, file);
  }
  return { command: bundle.exports, cached: cachedData !== undefined && !script.cachedDataRejected, save };
}

if (require.main === module) {
  const { command, cached, save } = load();
  // `render` promises to write nothing at all.
  const file = cached || process.argv.includes('render') ? undefined : usersCache();
  process.once('exit', (code) => {
    try {
      if (file && code === 0) save(file, 0o600);
    } catch {
      // Without a cache, the next run is only slower.
    }
  });
  void command.main();
}
