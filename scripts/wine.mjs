// Runs the tests with Node for Windows under Wine. Usage: WINDOWS_NODE=/path/to/node.exe npm run test:wine [-- JEST-ARGUMENTS]
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const NEEDS_GIT = 'This test needs git';
const { WINDOWS_NODE } = process.env;

if (spawnSync('wine', ['--version']).status !== 0 || !existsSync(WINDOWS_NODE ?? '')) {
  console.error(
    'This needs wine, and the path of a node.exe for Windows in WINDOWS_NODE. CONTRIBUTING.md says where to get them.',
  );
  process.exit(1);
}

const scratch = mkdtempSync(join(tmpdir(), 'overmodel-wine-'));
const [prefix, share, log, results] = ['prefix', 'share', 'log', 'results.json'].map((name) => join(scratch, name));
const env = {
  ...process.env,
  WINEPREFIX: prefix,
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
  WINEPATH: [`Z:${resolve(WINDOWS_NODE, '..')}`, process.env.WINEPATH].filter(Boolean).join(';'),
  TEST_UNC_FOLDER: String.raw`\\server\share`,
};

function makePrefix() {
  execFileSync('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });
  mkdirSync(share);
  mkdirSync(join(prefix, 'dosdevices/unc/server'), { recursive: true });
  symlinkSync(share, join(prefix, 'dosdevices/unc/server/share'));
}

/** Node for Windows cannot write to a Unix pipe, so its output goes to a file. */
async function runJest() {
  const args = [
    '--require=./test/support/wine/resolve.js',
    'node_modules/jest/bin/jest.js',
    '--config=test/support/wine/jest.config.js',
    '--json',
    `--outputFile=Z:${results}`,
    ...process.argv.slice(2),
  ];
  const fd = openSync(log, 'a');
  console.log(`To follow the run: tail -f ${log}`);
  await once(spawn('wine', [resolve(WINDOWS_NODE), ...args], { env, stdio: ['ignore', fd, fd] }), 'exit');
  if (!existsSync(results)) throw new Error(readFileSync(log, 'utf8'));
  return JSON.parse(readFileSync(results, 'utf8')).testResults;
}

function report(suites) {
  const counts = { passed: 0, failed: 0, skipped: 0, 'not run for lack of git': 0 };
  for (const { name, message, assertionResults } of suites)
    for (const { status, title, failureMessages } of assertionResults.length
      ? assertionResults
      : [{ status: 'failed', failureMessages: [message] }]) {
      const text = failureMessages.join('\n');
      if (status !== 'failed') counts[status === 'passed' ? status : 'skipped']++;
      else if (text.includes(NEEDS_GIT)) counts['not run for lack of git']++;
      else console.log(`FAILED ${++counts.failed}: ${name}: ${title ?? ''}\n${text}\n`);
    }
  console.log(
    Object.entries(counts)
      .map(([what, count]) => `${count} ${what}`)
      .join(', '),
  );
  process.exitCode = counts.failed ? 1 : 0;
}

try {
  makePrefix();
  report(await runJest());
} finally {
  spawnSync('wineserver', ['--kill'], { env });
  rmSync(scratch, { recursive: true, force: true });
}
