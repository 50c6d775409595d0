// One checkout that several users work in. Only root can play them.
const { chmodSync, chownSync, cpSync, readdirSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, exits, inFolder, project } = require('../support/project');
const { SERVICE } = require('../support/repositories');

const asRoot = process.getuid?.() === 0 ? describe : describe.skip;
const OWNER = { uid: 54_321, gid: 54_321 };
const COLLEAGUE = { uid: 54_322, gid: 54_321 };

asRoot('in a checkout of another user than root', () => {
  let tools;
  beforeAll(() => {
    tools = project();
    chmodSync(tools.root, 0o755);
    cpSync(join(BIN, '..'), tools.path('dist'), { recursive: true });
    cpSync(process.execPath, tools.path('node'));
  });

  function checkout(files) {
    const p = project(inFolder('app', { ...SERVICE, ...files }));
    chmodSync(p.root, 0o755);
    exits(0, p.exec('chown', ['-R', `${OWNER.uid}:${OWNER.gid}`, '.']));
    const runAs = (user, ...args) => p.exec(tools.path('node'), [tools.path('dist/overmodel.js'), ...args], user);
    return { ...p, runAs };
  }

  const stateOf = (p) =>
    ['', ...readdirSync(p.path('app/.overmodel'), { recursive: true })].map((name) => `app/.overmodel/${name}`);
  const backupOf = (p) => stateOf(p).find((name) => /backup.*app\.conf$/.test(name));

  test('all that root makes in the state dir belongs to the owner, who can go on', () => {
    const p = checkout({ 'app.conf': 'mine\n' });
    exits(0, p.run('apply', '--accept-all'));
    expect(stateOf(p).filter((name) => statSync(p.path(name)).uid !== OWNER.uid)).toEqual([]);
    expect([p.mode('app/.overmodel/local.json'), p.mode(backupOf(p))]).toEqual([0o600, 0o600]);
    exits(0, p.runAs(OWNER, 'check'));
    exits(0, p.runAs(OWNER, 'apply', '--set', 'port=81'));
  });

  test('the owner can replace a target that root made, unless only root may read it', () => {
    const p = checkout();
    exits(0, p.run('apply'));
    exits(0, p.runAs(OWNER, 'apply', '--set', 'port=81'));
    expect(p.read('app/app.conf')).toBe('port 81\n');
    chownSync(p.path('app/app.conf'), 0, OWNER.gid);
    chmodSync(p.path('app/app.conf'), 0o640);
    expect(exits(254, p.runAs(OWNER, 'apply'))).toContain('it has to belong to user 0');
  });

  test('the backup of a file that the owner could not read stays closed to them', () => {
    const p = checkout();
    p.write({ 'app/app.conf': 'secret\n' });
    chmodSync(p.path('app/app.conf'), 0o600);
    exits(0, p.run('apply', '--accept-all'));
    expect(statSync(p.path(backupOf(p))).uid).toBe(0);
  });

  test('what a colleague makes is open to the group that shares the checkout, and to nobody else', () => {
    const p = checkout({ '_overmodel/files.yaml': 'app.conf: {write: in-place, mode: "0664"}\n' });
    chmodSync(p.path('app'), 0o775);
    exits(0, p.runAs(COLLEAGUE, 'apply'));
    expect(p.mode('app/.overmodel/local.json')).toBe(0o660);
    exits(0, p.runAs(OWNER, 'apply', '--set', 'port=81'));
  });

  test('a note that cannot be read is done without, and a record says how to get it back', () => {
    const p = checkout();
    exits(0, p.runAs(OWNER, 'apply'));
    const note = p.path(stateOf(p).find((name) => name.includes('clean-')));
    chownSync(note, 0, 0);
    for (const command of ['check', 'diff', 'apply']) exits(0, p.runAs(OWNER, command, '--strict'));
    expect(statSync(note).uid).toBe(OWNER.uid);
    chownSync(p.path('app/.overmodel/local.json'), 0, 0);
    expect(exits(254, p.runAs(OWNER, 'apply'))).toContain('sudo chown -R');
  });

  test('a target in a folder that cannot be written gets advice that works', () => {
    const p = checkout({ '_overmodel/files/etc/site.conf': '{{port}}\n' });
    exits(0, p.runAs(OWNER, 'apply'));
    chownSync(p.path('app/etc'), 0, 0);
    expect(exits(254, p.runAs(OWNER, 'apply', '--set', 'port=81'))).toMatch(/its folder, etc\/[^]*write: in-place/);
    p.write({ 'app/_overmodel/files.yaml': 'etc/site.conf: {write: in-place}\n' });
    exits(0, p.runAs(OWNER, 'apply', '--set', 'port=81'));
    expect(p.read('app/etc/site.conf')).toBe('81\n');
  });
});
