const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join, resolve } = require('node:path');

const ROOT = join(__dirname, '../..');
const BIN = join(ROOT, 'dist/overmodel.js');
/** With OVERMODEL, the tests run that executable. Those that preload code into the command still run BIN under Node. */
const COMMAND = process.env.OVERMODEL ? [resolve(process.env.OVERMODEL)] : [process.execPath, BIN];
const COMMAND_LINE = COMMAND.map((word) => `"${word}"`).join(' ');
const DIRS = ['--model-dir', '../model', '--config-dir', '../config'];
const posixTest = process.platform === 'win32' ? test.skip : test;
/** Wine's cmd has another exit code for a missing program, and cannot run the scripts that npm installs. */
const realSystemTest = process.platform === 'win32' && process.env.WINEPREFIX ? test.skip : test;
const windowsTest = process.platform === 'win32' ? test : test.skip;

const made = [];
afterAll(() => made.forEach((root) => fs.rmSync(root, { recursive: true, force: true })));

function cleanEnvironment() {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(GIT_|GITHUB_|OVERMODEL_|NODE_EXTRA_CA_CERTS$|NODE_ENV$)/.test(name),
  );
  const identity = {
    GIT_AUTHOR_NAME: 'test',
    GIT_AUTHOR_EMAIL: 'test@example.com',
    GIT_COMMITTER_NAME: 'test',
    GIT_COMMITTER_EMAIL: 'test@example.com',
  };
  return {
    ...Object.fromEntries(kept),
    ...identity,
    GIT_CONFIG_GLOBAL: join(__dirname, 'no-config'),
    GIT_CONFIG_NOSYSTEM: '1',
  };
}

/** Fails unless the run ended with `status` and without a stack trace. Gives all that it printed. */
function exits(status, run) {
  if (run.status !== status) throw new Error(`Exit code ${run.status ?? run.signal}, not ${status}:\n${run.output}`);
  expect(run.output).not.toMatch(/^\s+at .*:\d+:\d+\)?$|could not go on/m);
  return run.output;
}

/** A real folder with model/, config/files/ and app/. Commands run in app/; paths start at the root. */
function project(files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'overmodel-test-')));
  made.push(root);
  const path = (name) => join(root, name);
  for (const folder of ['model', 'config/files', 'app']) fs.mkdirSync(path(folder), { recursive: true });

  const self = {
    root,
    path,
    cwd: 'app',
    env: cleanEnvironment(),
    exists: (name) => fs.existsSync(path(name)),
    read: (name, encoding = 'utf8') => fs.readFileSync(path(name), encoding),
    remove: (name) => fs.rmSync(path(name), { recursive: true }),
    mode: (name) => fs.statSync(path(name)).mode & 0o777,
    write(contents) {
      for (const [name, content] of Object.entries(contents)) {
        fs.mkdirSync(dirname(path(name)), { recursive: true });
        fs.writeFileSync(path(name), content);
      }
    },
    edit: (name, from, to) => self.write({ [name]: self.read(name).replace(from, to) }),
    /** Every file below a folder, with its text. */
    tree(folder = 'app') {
      const names = fs.readdirSync(path(folder), { recursive: true }).map((name) => name.replaceAll('\\', '/'));
      const plain = names.filter(
        (name) => !/(^|\/)\.git\//.test(name) && fs.lstatSync(path(`${folder}/${name}`)).isFile(),
      );
      return Object.fromEntries(plain.sort().map((name) => [name, self.read(`${folder}/${name}`)]));
    },
    /** `command` is a program, or a list such as COMMAND. */
    exec(command, args, options) {
      const [program, ...lead] = [command].flat();
      const run = spawnSync(program, [...lead, ...args], {
        cwd: path(self.cwd),
        env: self.env,
        encoding: 'utf8',
        maxBuffer: Infinity,
        timeout: 110_000,
        ...options,
      });
      if (program === 'git' && run.error?.code === 'ENOENT') throw new Error('This test needs git');
      return { ...run, output: `${run.stdout}${run.stderr}` };
    },
    git: (...args) => exits(0, self.exec('git', args)),
    commit(message = 'change') {
      self.git('add', '-A', ':/');
      self.git('commit', '-qm', message);
    },
    run: (...args) => self.exec(COMMAND, args),
    /** A command with the model and config dirs given. */
    with: (command, ...args) => self.run(command, ...DIRS, ...args),
    apply: (...args) => self.with('apply', ...args),
    json: (command, ...args) => JSON.parse(self.with(command, '--json', ...args).stdout),
    start(args, nodeFlags) {
      const [program, ...lead] = nodeFlags ? [process.execPath, ...nodeFlags, BIN] : COMMAND;
      const child = spawn(program, [...lead, ...args], { cwd: path(self.cwd), env: self.env });
      const running = { child, output: '' };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (running.output += data));
      running.ended = new Promise((resolve) =>
        child.on('close', (status, signal) => resolve({ status, signal, output: running.output })),
      );
      return running;
    },
  };
  self.write(files);
  return self;
}

const rules = (...given) => given.flatMap((rule) => ['--rule', rule]);
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

/** Waits for something that another process does. */
async function until(holds) {
  for (let tries = 0; tries < 1200 && !holds(); tries++) await new Promise((wake) => setTimeout(wake, 25));
  if (!holds()) throw new Error(`Gave up waiting for ${holds}`);
}

module.exports = {
  BIN,
  COMMAND,
  COMMAND_LINE,
  DIRS,
  ROOT,
  exits,
  inFolder,
  posixTest,
  project,
  realSystemTest,
  rules,
  until,
  windowsTest,
};
