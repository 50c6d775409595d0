// With OpenSSH, sudo and nginx themselves.
const { userInfo } = require('node:os');
const { delimiter } = require('node:path');
const { testWith } = require('../support/hosts');
const { programCalled } = require('../support/programs');
const { exits, inFolder, project } = require('../support/project');
const { freePort, startSshd } = require('../support/sshd');

const APPLY = ['apply', '--remote', '--allow-commands'];

const servers = [];
afterAll(() => Promise.all(servers.map(({ stop }) => stop())));

async function served(files, more = '') {
  const p = project();
  const targetDir = `${userInfo().username}@web.invalid:${p.path('there')}`;
  p.write({
    'model/a.yaml': 'v: 1\n',
    ...inFolder('app', {
      'overmodel.yaml': `modelDirs: [../model]\napps: {web: {configDir: ../config, targetDir: '${targetDir}'${more}}}`,
    }),
    ...files,
  });
  const server = await startSshd(p.path('ssh'), 'RequestTTY force\nRemoteCommand tmux attach');
  servers.push(server);
  p.env.PATH = server.bin + delimiter + p.env.PATH;
  return p;
}

testWith('sshd', 'ssh')("the user's configuration and host keys count", async () => {
  const p = await served({ 'config/files/a.conf': '{{v}}\n' });
  const known = p.read('ssh/known');
  for (const keys of ['', `* ${p.read('ssh/id.pub')}`]) {
    p.write({ 'ssh/known': keys });
    expect(exits(254, p.run(...APPLY))).toContain('Host key verification failed');
  }
  expect(p.exists('there')).toBe(false);
  p.write({ 'ssh/known': known });
  expect(exits(0, p.run(...APPLY))).not.toContain('Authorized');
  expect(p.read('there/a.conf')).toBe('1\n');
  p.write({ 'there/a.conf': 'mine\n' });
  expect(exits(254, p.run('check', '--remote'))).toContain('-mine');
});

// Only root may use sudo with no rule for it.
(process.getuid?.() === 0 ? testWith('sshd', 'ssh', 'sudo') : test.skip)('sudo starts the shell', async () => {
  const after = "a: {after: [sh, -c, 'echo $SUDO_USER > ../user']}";
  const p = await served({ 'config/files/a': '{{v}}', 'config/files.yaml': after }, ', sudo: true');
  exits(0, p.run(...APPLY));
  expect(p.read('user')).toBe('root\n');
});

const NGINX = `pid nginx.pid;
error_log stderr;
events {}
http {
  access_log off;
  {{#each kinds}}{{this}}_temp_path temp;
  {{/each}}
  include sites/*.conf;
}
`;

for (const where of ['here', 'on a host'])
  testWith('nginx', ...(where === 'here' ? [] : ['sshd', 'ssh']))(
    `nginx judges a site among its neighbours, ${where}`,
    async () => {
      const files = {
        'model/a.yaml': `kinds: [client_body, proxy, fastcgi, uwsgi, scgi]\nport: ${await freePort()}\nname: a\ntoken: Plum7-otter`,
        'config/files/nginx.conf': NGINX,
        'config/files/sites/one.conf': 'upstream a { server 127.0.0.1:1; }\n',
        'config/files/sites/two.conf':
          'upstream b{{name}} { server 127.0.0.1:1; }\nserver { listen 127.0.0.1:{{port}}; }\n',
        'config/files.yaml': `'**': {test: [${programCalled('nginx')}, -t, -e, stderr, -p, ., -c, nginx.conf], after: [sh, -c, 'echo reloaded >> ../log']}`,
      };
      const p = where === 'here' ? project(files) : await served(files);
      const apply = () =>
        where === 'here' ? p.apply('--target-dir', '../there', '--allow-commands') : p.run(...APPLY);
      exits(0, apply());
      const before = p.tree('there');
      p.edit('config/files/sites/two.conf', 'b{{name}}', '{{name}}');
      expect(exits(254, apply())).toContain('duplicate upstream "a"');
      p.write({ 'config/files/sites/two.conf': '{{token}} on;\n' });
      expect(exits(254, apply())).toContain('unknown directive "********"');
      expect([p.tree('there'), p.read('log')]).toEqual([before, 'reloaded\n']);
    },
  );
