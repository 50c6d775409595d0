// A project on disk, in a git repository, beside the data that says what it should hold.
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { delimiter, join } = require('node:path');
const { STAND_IN } = require('../../support/hosts');
const { filesOf } = require('../generator/files');
const { ruleFlags } = require('../oracle/rules');
const { targetsOf } = require('../oracle/targets');
const { HOLDERS, identitiesOf, sops } = require('./age');
const { folderIn } = require('./folder');
const { newTranscript, quoted } = require('./transcript');

const INHERITED = Object.entries(process.env).filter(([name]) =>
  /^(PATH|PATHEXT|SYSTEMROOT|TEMP|TMP|TMPDIR)$/i.test(name),
);
const GIT = {
  GIT_AUTHOR_NAME: 'test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
  GIT_CONFIG_GLOBAL: join(__dirname, 'no-config'),
  GIT_CONFIG_NOSYSTEM: '1',
};

/** All worlds share it, as a user's projects do. */
const CACHE = fs.mkdtempSync(join(tmpdir(), 'overmodel-laws-'));
afterAll(() => fs.rmSync(CACHE, { recursive: true, force: true }));

function newWorld(project) {
  const dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'overmodel-laws-')));
  const transcript = newTranscript();
  const PATH = STAND_IN + delimiter + process.env.PATH;
  const env = () => ({
    ...Object.fromEntries(INHERITED),
    ...(project.hasHosts && { PATH }),
    ...GIT,
    XDG_CACHE_HOME: CACHE,
    ...world.project.env,
  });
  const world = {
    ...folderIn({ dir, env, transcript, renders: 0, hasHosts: () => project.hasHosts }, 'project'),
    project,
    env,
    /** The project's data as of the last commit. */
    committed: undefined,
    /** The rules that commands are given, until a step gives others. */
    rules: {},
    flags: () => ruleFlags(world.rules),
    targets: () => targetsOf(world.project, world.rules),
    apply: (...flags) => world.succeed(['apply', ...world.flags(), ...flags]),
    setEnv(name, value) {
      transcript.add('project', `export ${name}=${quoted(value)}`);
      world.project.env[name] = value;
    },
    commit() {
      world.git('add', '-A');
      world.git('commit', '-qm', 'change', '--allow-empty');
      world.committed = JSON.parse(JSON.stringify(world.project));
    },
    async start() {
      world.write(await filesOf(project));
      if (project.config.secrets) world.write({ '../keys.txt': identitiesOf(HOLDERS) });
      if (project.env.SOPS_AGE_KEY_FILE) world.write({ '../sops-key.txt': sops().identity });
      for (const [name, value] of Object.entries(project.env)) world.setEnv(name, value);
      if (project.hasSource) {
        for (const args of [
          ['init', '-qb', 'main', '--template='],
          ['add', '-A'],
          ['commit', '-qm', 'start'],
        ])
          world.git('-C', '../hub', ...args);
        await world.succeed(['update']);
      }
      world.git('init', '-q', '--template=');
      for (const link of project.textLinks) {
        world.git('config', 'core.symlinks', 'false');
        world.git('update-index', '--add', '--cacheinfo', '120000', world.git('hash-object', '-w', link).trim(), link);
      }
      world.commit();
    },
    /** Runs `action`, and then goes on as if it had not: with the files, the data and the transcript as they were. */
    async aside(action) {
      const [data, undo] = [JSON.stringify(world.project), transcript.mark()];
      const saved = join(dir, 'saved');
      fs.cpSync(world.root, saved, { recursive: true });
      await action();
      fs.rmSync(world.root, { recursive: true });
      fs.renameSync(saved, world.root);
      world.project = JSON.parse(data);
      undo();
    },
    script: transcript.script,
    dispose: () => fs.rmSync(dir, { recursive: true, force: true }),
  };
  return world;
}

module.exports = { newWorld };
