const { spawn } = require('node:child_process');
const { COMMAND_LINE, exits, project, until } = require('../support/project');
const { describeWith } = require('../support/readers');
const { keyPair } = require('../support/sops');

// util-linux's `script` gives the command a real terminal, which echoes unless it is told not to.
describeWith(
  'script',
  '-qec',
  'true',
  '/dev/null',
)('at a terminal', () => {
  test('a secret is asked for, and what is typed is not shown', async () => {
    const { identity, recipient } = keyPair();
    const p = project({
      'app/overmodel.yaml': `modelDirs: [../model]\nsecrets: {recipients: [{keys: [${recipient}]}]}\n`,
      'model/a.yaml': 'word: old\n',
      'key.txt': identity,
    });
    const command = `${COMMAND_LINE} set word --secret`;
    const child = spawn('script', ['-qec', command, '/dev/null'], { cwd: p.path('app'), env: p.env });
    let screen = '';
    child.stdout.on('data', (data) => (screen += data));
    const ended = new Promise((resolve) => child.on('close', resolve));
    await until(() => screen.includes('word (not shown): '));
    child.stdin.write('Kiwi-Mango-7731\r');
    expect(await ended).toBe(0);
    expect(screen).toContain('updated');
    expect(screen).not.toContain('Kiwi');
    expect(exits(0, p.run('get', 'word', '--show-secrets', '--identity', '../key.txt'))).toBe('Kiwi-Mango-7731\n');
  });
});
