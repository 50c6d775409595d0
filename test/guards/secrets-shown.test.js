const { exits, project } = require('../support/project');

// Nothing in this name or this value looks secret, so only the layer that says so keeps it from being shown.
const MARKING = 'model/marks.yaml';
const MARK = 'motto: {_metadata: {secret: true}}\n';
const BROKEN = `${MARK}broken: [`;

test.each(['diff', 'apply', 'check'])(
  '%s shows no diff while a layer, which may mark a secret, is broken',
  (command) => {
    const p = project({ 'model/a.yaml': 'motto: kiwi', [MARKING]: MARK, 'config/files/a.txt': 'size 1\n{{motto}}\n' });
    exits(0, p.apply());
    p.write({ 'model/a.yaml': 'motto: mango', [MARKING]: BROKEN, 'app/a.txt': 'size 2\nkiwi\n' });
    const output = exits(254, p.with(command));
    expect(output).toContain('marks.yaml');
    expect(output).not.toMatch(/kiwi|mango/);
    expect(output).toContain('No diff is shown while the model has errors');
  },
);

test('a wrong value is not quoted while a layer, which may mark it as secret, is broken', () => {
  const p = project({
    'model/a.yaml': 'motto: {value: kiwi, _metadata: {type: integer}}',
    'config/files/a.txt': '{{motto}}',
  });
  expect(exits(254, p.apply())).toMatch(/motto has to be .*kiwi/);
  p.write({ [MARKING]: BROKEN });
  const output = exits(254, p.apply());
  expect(output).toContain('motto has to be');
  expect(output).not.toContain('kiwi');
});

test('the output of a failed `after` command is shown with its secrets masked', () => {
  const script = "console.log('refused', fs.readFileSync('a.txt', 'utf8')); process.exit(1)";
  const p = project({
    'model/a.yaml': 'password: Kiwi77x',
    'config/files/a.txt': 'login {{password}}',
    'config/files.yaml': JSON.stringify({ 'a.txt': { after: [process.execPath, '-e', script] } }),
  });
  const output = exits(254, p.apply('--allow-commands'));
  expect(output).toContain('refused login ********');
  expect(output).not.toContain('Kiwi77x');
});
