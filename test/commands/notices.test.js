const { exits, project } = require('../support/project');

const retyping = (settings = '') =>
  project({
    'model/a.yaml': 'flag: "false"\npin: "482913"\nport: 80\nzip: {value: "1234", _metadata: {type: integer}}',
    'config/files/a.yaml': 'flag: {{flag}}\nquoted: "{{flag}}"\nport: {{port}}\nzip: {{zip}}\n',
    'config/files/b.json': '[{{pin}}]',
    'app/overmodel.yaml': settings,
  });

test('a notice changes neither bytes nor the exit code, and like ones are shown once with a count', () => {
  const p = retyping();
  const run = p.apply('--strict');
  exits(0, run);
  expect(run.stderr).toMatch(
    /^\S+a\.yaml:1:7: notice: flag is quoted.*\n.*type: string.*\n {2}And 1 more like it: \S+b\.json:1 \(pin\)\n$/,
  );
  expect([p.read('app/a.yaml'), p.read('app/b.json')]).toEqual([
    'flag: false\nquoted: "false"\nport: 80\nzip: 1234\n',
    '[482913]',
  ]);
});

test('apply shows the notices of the targets that it writes, and validate shows all', () => {
  const p = retyping();
  const noticed = (command) => p.json(command).notices.map(({ variable }) => variable);
  expect(p.json('apply')).toMatchObject({ problems: [], notices: [{ code: 'retyped-value', severity: 'notice' }, {}] });
  expect([noticed('apply'), noticed('check'), noticed('validate')]).toEqual([[], [], ['flag', 'pin']]);
  p.remove('app/b.json');
  expect([noticed('diff'), noticed('apply')]).toEqual([['pin'], ['pin']]);
});

test.each([
  ["{retyped-value: 'off'}", 0, 0],
  ["{'*': error, retyped-value: off}", 0, 0],
  ['{retyped-value: warning}', 0, 2],
  ["{'*': error}", 254, 2],
])('with notices: %s, every command exits with %i, even when nothing is to be written', (levels, status, count) => {
  const p = retyping();
  exits(0, p.apply());
  p.write({ 'app/overmodel.yaml': `notices: ${levels}` });
  for (const command of ['apply', 'diff', 'check', 'validate']) {
    const { problems, notices } = JSON.parse(exits(status, p.with(command, '--json')));
    expect([problems.length, notices]).toEqual([count, []]);
  }
});

test('a raised notice stops apply before anything is written', () => {
  const p = retyping('notices: {retyped-value: error}');
  expect(exits(254, p.apply())).toContain('flag is quoted');
  expect(Object.keys(p.tree())).toEqual(['overmodel.yaml']);
});

test.each([
  ['{retyped-valeu: error}', 'Did you mean retyped-value?'],
  ['{retyped-value: eror}', 'Did you mean error?'],
])('notices: %s is refused', (levels, hint) => {
  expect(exits(254, retyping(`notices: ${levels}`).apply())).toContain(hint);
});

test('--quiet leaves notices out, and GitHub Actions gets them as annotations', () => {
  expect(exits(0, retyping().apply('--quiet'))).toBe('');
  const p = retyping();
  p.env.GITHUB_ACTIONS = 'true';
  expect(exits(0, p.apply())).toMatch(/^::notice file=.*retyped-value::flag/m);
});
