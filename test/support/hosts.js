// Hosts that are folders of this machine, behind a stand-in for ssh.
const fs = require('node:fs');
const { delimiter, join } = require('node:path');
const { programCalled } = require('./programs');
const { inFolder, project, ROOT } = require('./project');

const STAND_IN = join(__dirname, 'ssh');

/** A test that needs these programs. */
const testWith = (...names) => (process.platform !== 'win32' && names.every(programCalled) ? test : test.skip);

/** A project whose app `web` goes to `me@NAME:~/etc` on each of these hosts. `files` start at the project's folder. */
function fleet(names, files = {}, more = '') {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': `modelDirs: [model]\napps:\n  web:\n    configDir: web\n    targetDir: me@{{@rules.host}}:~/etc\n    matrix: {host: [${names}]}\n${more}`,
      'model/base.yaml': 'v: 1\n',
      'web/files/a.conf': '{{v}}\n',
      ...files,
    }),
  );
  Object.assign(p.env, { PATH: STAND_IN + delimiter + p.env.PATH, HOSTS: p.path('hosts'), SSH_CALLS: p.path('calls') });
  return Object.assign(p, {
    /** A path of the project's, for a file in a host's target dir. */
    on: (name, file = '') => `hosts/me@${name}:~/etc/${file}`,
    /** The hosts that ssh was run for since the last call. */
    calls() {
      const lines = p.exists('calls') ? p.read('calls').split('\n').slice(0, -1) : [];
      p.write({ calls: '' });
      return lines.map((line) => /-- (?:me@)?(\S+)/.exec(line)[1]);
    },
    /** Through the built library, which is quicker than a process. */
    rollOut: ({ env, ...options } = {}) =>
      require(join(ROOT, 'dist/library.js')).apply({
        cwd: p.path('app'),
        env: { ...p.env, ...env },
        remote: true,
        allowCommands: true,
        ...options,
      }),
  });
}

/** Every file, folder and symlink below a folder, with its access and its content. */
function stateOf(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => {
      const stats = fs.lstatSync(join(folder, name));
      const content = stats.isFile() ? fs.readFileSync(join(folder, name), 'latin1') : undefined;
      return { name, mode: stats.mode.toString(8), owner: `${stats.uid}:${stats.gid}`, content };
    });
}

module.exports = { fleet, STAND_IN, stateOf, testWith };
