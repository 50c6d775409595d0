const { thisMachine } = require('../../core/src/machine/this-machine');
const { apply } = require('../../../test/support/library');
const { inFolder, project } = require('../../../test/support/project');

/** How often an update of this many targets, each with an `after`, calls the machine. */
async function callsFor(count) {
  const names = Array.from({ length: count }, (_, index) => `config/files/d${index}/f`);
  const p = project({
    ...Object.fromEntries(names.map((name) => [name, '{{v}}'])),
    ...inFolder('config', { 'files.yaml': JSON.stringify({ '**': { after: [process.execPath, '-v'] } }) }),
  });
  const options = { cwd: p.path('app'), modelDirs: ['../model'], configDir: '../config', allowCommands: true };
  await apply({ ...options, set: { v: 1 } });
  const spies = ['read', 'write', 'run'].map((method) => jest.spyOn(thisMachine, method));
  expect(await apply({ ...options, set: { v: 2 } })).toMatchObject({ applied: true });
  expect(p.read(`app/d${count - 1}/f`)).toBe('2');
  const calls = spies.map(({ mock }) => mock.calls);
  jest.restoreAllMocks();
  // A function in a request could not be sent to another machine.
  expect(() => structuredClone(calls.slice(0, 2))).not.toThrow();
  return calls.map(({ length }) => length);
}

test('an apply calls the machine as often for forty targets as for one', async () => {
  expect(await callsFor(40)).toEqual(await callsFor(1));
});
