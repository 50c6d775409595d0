// A real folder. Whatever is done in it goes into the transcript.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { runCommand } = require('./command');
const { commandLine, quoted } = require('./transcript');

const CHANGING = ['apply', 'adopt', 'set', 'unset', 'rename', 'rekey', 'import', 'update'];
const KEEPING_HERE = ['--staged', '--target-dir'];
const REACHING = ['apply', 'adopt', 'diff', 'check'];

/** The text of every file below a folder, by its path, without git's own. */
function treeOf(root, prefix = '') {
  const entries = fs.existsSync(join(root, prefix)) ? fs.readdirSync(join(root, prefix), { withFileTypes: true }) : [];
  const trees = entries
    .filter(({ name }) => name !== '.git')
    .map((entry) => ({ path: prefix + entry.name, isDir: entry.isDirectory() }))
    .map(({ path, isDir }) =>
      isDir ? treeOf(root, `${path}/`) : { [path]: fs.readFileSync(join(root, path), 'utf8') },
    );
  return Object.assign({}, ...trees);
}

/** `site` is what a folder shares with its copies: the dir that holds them, the environment and the transcript. */
function folderIn(site, name) {
  const root = join(site.dir, name);
  const { transcript } = site;
  const self = {
    root,
    exists: (path) => fs.existsSync(join(root, path)),
    read: (path) => fs.readFileSync(join(root, path), 'utf8'),
    tree: () => treeOf(root),
    write(files) {
      for (const [path, text] of Object.entries(files)) {
        transcript.addFile(name, path, text);
        fs.mkdirSync(dirname(join(root, path)), { recursive: true });
        fs.writeFileSync(join(root, path), text);
      }
    },
    edit(path, from, to) {
      const text = self.read(path);
      if (!text.includes(from)) throw new Error(`${path} has lost ${from}:\n${text}`);
      self.write({ [path]: text.replace(from, () => to) });
    },
    remove(path) {
      transcript.add(name, `rm -rf ${quoted(path)}`);
      fs.rmSync(join(root, path), { recursive: true, force: true });
    },
    git(...args) {
      transcript.add(name, commandLine(['git', ...args]));
      const run = spawnSync('git', args, { cwd: root, env: site.env(), encoding: 'utf8' });
      if (run.error?.code === 'ENOENT') throw new Error('This test needs git');
      if (run.status !== 0) throw new Error(`git ${args.join(' ')} failed:\n${run.stdout}${run.stderr}`);
      return run.stdout;
    },
    /** Gives `status`, `stdout`, `stderr` and both as `output`. `env` holds changes to the environment. */
    async run(given, { input, env = {}, preload } = {}) {
      const reaches =
        site.hasHosts() && REACHING.includes(given[0]) && !given.some((word) => KEEPING_HERE.includes(word));
      const argv = reaches ? [...given, '--remote'] : given;
      const words = [
        ...(input === undefined ? [] : [`printf %s ${quoted(input)} |`]),
        ...Object.entries({ ...env, ...(preload && { NODE_OPTIONS: `--require ${preload}` }) }).map(
          ([key, value]) => `${key}=${quoted(value)}`,
        ),
        commandLine(['overmodel', ...argv]),
      ];
      const looks = !CHANGING.includes(argv[0]) || argv.includes('--dry-run') || argv.includes('--target-dir');
      transcript.add(name, words.join(' '), { looks });
      const run = await runCommand(argv, { cwd: root, env: { ...site.env(), ...env }, input, preload });
      const output = run.stdout + run.stderr;
      if (output.includes('could not go on')) throw new Error(`overmodel ${argv.join(' ')} crashed:\n${output}`);
      return { ...run, output };
    },
    async succeed(argv, options) {
      const run = await self.run(argv, options);
      if (run.status !== 0) throw new Error(`overmodel ${argv.join(' ')} exited with ${run.status}:\n${run.output}`);
      return run;
    },
    report: async (argv, options) => JSON.parse((await self.run([...argv, '--json'], options)).stdout),
    /** Runs `action` in a copy, which is gone afterwards. */
    async inCopy(label, action) {
      const copy = folderIn(site, label);
      transcript.add(label, `cp -pR ../${name}/. .`);
      fs.cpSync(root, copy.root, { recursive: true });
      const result = await action(copy);
      transcript.forget(label);
      fs.rmSync(copy.root, { recursive: true });
      return result;
    },
    /** The targets of an apply into an empty folder, which has no record, no note and no cache to go by. */
    async freshRender(flags) {
      const dir = `../empty-${++site.renders}`;
      await self.succeed(['apply', '--target-dir', dir, ...flags]);
      if (site.hasHosts())
        await self.succeed(['apply', '--app', 'edge', ...flags], { env: { HOSTS: join(root, dir) } });
      const files = Object.entries(treeOf(join(root, dir)));
      fs.rmSync(join(root, dir), { recursive: true, force: true });
      return Object.fromEntries(files.filter(([path]) => !/(^|\/)(\.overmodel\/|ran-\w+\.log$)/.test(path)));
    },
  };
  return self;
}

module.exports = { folderIn };
