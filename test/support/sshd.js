// A real sshd on a loopback port, with its keys and both configurations in a temporary folder.
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const net = require('node:net');
const { join } = require('node:path');
const { programCalled } = require('./programs');

function freePort() {
  return new Promise((resolve) => {
    const server = net.createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** Every host name leads to it, with the client's `config`, which ends with `more`. `bin` has an `ssh` that reads no other. */
async function startSshd(dir, more = '') {
  const [sshd, ssh] = ['sshd', 'ssh'].map(programCalled);
  const at = (name) => join(dir, name);
  const port = await freePort();
  fs.mkdirSync(at('bin'), { recursive: true });
  // As root, sshd wants the empty folder that its package's service makes.
  if (process.getuid() === 0) fs.mkdirSync('/run/sshd', { recursive: true });
  for (const name of ['host', 'id']) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', at(name)]);
  const files = {
    banner: 'Authorized use only.\n',
    known: `* ${fs.readFileSync(at('host.pub'))}`,
    sshd_config: `ListenAddress 127.0.0.1:${port}
HostKey ${at('host')}
AuthorizedKeysFile ${at('id.pub')}
Banner ${at('banner')}
PasswordAuthentication no
KbdInteractiveAuthentication no
StrictModes no
UsePAM no
PidFile none
Subsystem sftp internal-sftp
`,
    config: `HostName 127.0.0.1
Port ${port}
IdentityFile ${at('id')}
IdentitiesOnly yes
IdentityAgent none
UserKnownHostsFile ${at('known')}
GlobalKnownHostsFile /dev/null
${more}
`,
  };
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(at(name), text);
  fs.writeFileSync(at('bin/ssh'), `#!/bin/sh\nexec ${ssh} -F ${at('config')} "$@"\n`, { mode: 0o755 });
  const server = spawn(sshd, ['-D', '-e', '-f', at('sshd_config')], {
    stdio: ['ignore', 'ignore', fs.openSync(at('log'), 'w')],
  });
  const ended = new Promise((resolve) => server.once('exit', resolve));
  while (!fs.readFileSync(at('log'), 'utf8').includes('listening')) {
    if (server.exitCode !== null) throw new Error(`sshd did not start:\n${fs.readFileSync(at('log'), 'utf8')}`);
    await new Promise((wake) => setTimeout(wake, 20));
  }
  return { bin: at('bin'), config: at('config'), stop: () => (server.kill(), ended) };
}

module.exports = { freePort, startSshd };
