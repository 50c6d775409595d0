// A rollout beside Ansible's template module, through one sshd on a loopback port.
import { deepStrictEqual } from 'node:assert';
import { mkdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { programCalled } from '../test/support/programs.js';
import { startSshd } from '../test/support/sshd.js';
import { writeFiles } from './growth.mjs';

const HOSTS = Array.from({ length: 10 }, (_, at) => `web${at}`);
const FILES = Array.from({ length: 30 }, (_, at) => `service${at}.conf`);
const VALUES = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`key${at}`, `value ${at}`]));

const templates = (folder, host) =>
  Object.fromEntries(
    FILES.map((name) => [
      `${folder}/${name}`,
      `# ${name} on {{${host}}}\n${Object.keys(VALUES)
        .map((key) => `${key} {{${key}}};\n`)
        .join('')}`,
    ]),
  );

function filesFor(root, sshConfig) {
  const { username } = userInfo();
  const copy = { src: 'templates/{{item}}', dest: `${root}/by-ansible/{{inventory_hostname}}/{{item}}` };
  const web = {
    configDir: 'web',
    targetDir: `${username}@{{@rules.host}}:${root}/by-us/{{@rules.host}}`,
    matrix: { host: HOSTS },
  };
  return {
    'overmodel.yaml': JSON.stringify({ modelDirs: ['model'], apps: { web } }),
    'model/base.json': JSON.stringify(VALUES),
    ...templates('web/files', '@rules.host'),
    inventory: HOSTS.join('\n'),
    'play.yml': JSON.stringify([
      { hosts: 'all', gather_facts: false, vars: VALUES, tasks: [{ template: copy, loop: FILES }] },
    ]),
    'ansible.cfg': `[defaults]
inventory = inventory
forks = ${HOSTS.length}
interpreter_python = /usr/bin/python3
local_tmp = ${root}/tmp
remote_tmp = ${root}/tmp
[ssh_connection]
pipelining = true
ssh_args = -F ${sshConfig} -o ControlMaster=auto -o ControlPersist=10s -o ControlPath=${root}/%n
`,
    ...templates('templates', 'inventory_hostname'),
  };
}

/** `run` times a program, and `outputsIn` reads a target dir. Gives a row for each run. */
export async function measureHosts(root, command, { run, outputsIn }) {
  const lacking = ['sshd', 'ssh', 'ansible-playbook'].filter((name) => !programCalled(name));
  if (lacking.length) return [['hosts', `skipped, for lack of ${lacking.join(' and ')}`]];
  const server = await startSshd(join(root, 'ssh'));
  try {
    writeFiles(root, filesFor(root, server.config));
    for (const host of HOSTS) mkdirSync(join(root, 'by-ansible', host), { recursive: true });
    const rows = ['first apply', 'apply, no change'].map((label) => {
      const own = run([...command, 'apply', '--remote'], root, {
        PATH: server.bin + delimiter + process.env.PATH,
      });
      const other = run(['ansible-playbook', 'play.yml'], root, { LC_ALL: 'C.UTF-8' });
      return ['hosts', label, own.toFixed(0), 'Ansible', other.toFixed(0), (own / other).toFixed(3), ''];
    });
    for (const host of HOSTS)
      deepStrictEqual(...['by-us', 'by-ansible'].map((side) => outputsIn(join(root, side, host))));
    return rows;
  } finally {
    await server.stop();
  }
}
