const { exits, inFolder, project, rules } = require('../support/project');
const { encrypt, identitiesOf, publicKeyOf } = require('../laws/world/age');

const POOL = 'pool:\n  min: 2\n  max: 10\n  _metadata: {checks: [self.min <= self.max]}\n';
const MODEL = ['--model-dir', '../model'];

const withModel = (files, more = { 'a.txt': '{{pool.min}}' }) =>
  project({ ...inFolder('model', files), ...inFolder('config/files', more) });

describe('a check that fails', () => {
  const live =
    '_metadata:\n  checks:\n    - {rule: tls, message: Production needs TLS}\npool: {min: 31, _metadata: {checks: null}}\n';
  const t = withModel({
    'a.yaml': `${POOL}tls: false\n`,
    'e/live.yaml': live,
    'e/test.yaml': 'pool.min: 32',
    'e/dev.yaml': 'pool.min: 3',
  });

  test('stops apply with all the others, each with its operands, also as JSON and annotations', () => {
    t.env.GITHUB_ACTIONS = 'true';
    const run = t.apply('--json', ...rules('e=live'));
    delete t.env.GITHUB_ACTIONS;
    exits(254, run);
    expect(JSON.parse(run.stdout).problems).toMatchObject([
      {
        code: 'failed-check',
        file: '../model/a.yaml',
        line: 4,
        variable: 'pool',
        hint: 'pool.min = 31 (../model/e/live.yaml:4)\npool.max = 10 (../model/a.yaml:3)',
      },
      { code: 'failed-check', line: 3, message: 'Production needs TLS', hint: expect.stringContaining('tls = false') },
    ]);
    expect(run.stderr.match(/^::error .*failed-check/gm)).toHaveLength(2);
    expect(t.tree()).toEqual({});
  });

  test('is told by validate once for each set of values', () => {
    const { problems } = t.json('validate');
    expect(problems.map(({ combinations }) => combinations.join())).toEqual(['e=live', 'e=live', 'e=test']);
  });

  test.each([['diff'], ['export'], ['render'], ['run', '--', process.execPath, '-e', '0']])(
    'stops %s',
    (command, ...args) => {
      expect(exits(254, t.with(command, ...rules('e=test'), ...args))).toContain('pool.min = 32');
    },
  );
});

test('a check of the severity warning lets apply go on, except under --strict', () => {
  const t = withModel({ 'a.yaml': `${POOL}_metadata: {checks: [{rule: pool.max > 50, severity: warning}]}` });
  expect(exits(254, t.apply('--strict'))).toContain('pool.max = 10');
  expect(exits(0, t.apply())).toContain('warning');
  expect(exits(0, t.apply())).toContain('warning');
});

test('impact says which check a change breaks, also in a repository that holds only a model', () => {
  const t = project({ 'model/a.yaml': POOL, 'model/e/live.yaml': 'pool.min: 3' });
  t.cwd = '.';
  t.git('init', '-q');
  t.commit();
  t.edit('model/e/live.yaml', '3', '31');
  expect(exits(254, t.run('impact', '--since', 'HEAD', '--model-dir', 'model'))).toMatch(
    /breaks: The check[^]*pool.min = 31/,
  );
});

describe('set', () => {
  const files = {
    'a.yaml': `${POOL}name: a\nregion: {value: eu, _metadata: {final: true}}\n`,
    'e/live.yaml': 'pool.min: 8\n',
    '../overmodel.yaml': 'rules: {e: {values: [live, stage], inherits: {stage: live}}}',
    'e/stage.yaml': 'pool.max: 9\n',
  };

  test.each([
    ['under narrower rules', ['pool.max=5'], 'e=live'],
    ['under a value that inherits the layer', ['pool.min=10', ...rules('e=live')], 'e=stage'],
    ['of a final value', ['region=us', ...rules('e=live')], 'region is final'],
  ])('refuses a change that breaks a rule %s', (_name, args, words) => {
    const t = withModel(files);
    const before = t.tree('model');
    expect(exits(254, t.run('set', ...args, ...MODEL))).toContain(words);
    expect(t.tree('model')).toEqual(before);
  });

  test('judges several values together, and lets one failure be mended while another stands', () => {
    const t = withModel({ ...files, 'e/stage.yaml': 'pool.max: 1\n' });
    exits(0, t.run('set', 'name=b', ...MODEL));
    exits(0, t.run('set', 'pool.min=20', 'pool.max=30', ...rules('e=stage'), ...MODEL));
    expect(t.read('model/e/stage.yaml')).toMatch(/30[^]*20/);
  });

  test('edits the document without a `when`, and says that the other hides the value', () => {
    const text = 'tls: true\nport: 80\n---\n_metadata: {when: tls}\nport: 443\n';
    const t = withModel({ 'a.yaml': text, 'z.yaml': '_metadata: {when: tls}\ncert: a\n' });
    expect(exits(0, t.run('set', 'port=81', ...MODEL))).toContain('a.yaml:5 hides this value');
    exits(0, t.run('set', 'cert=b', '--file', '../model/z.yaml', ...MODEL));
    expect(t.tree('model')).toEqual({
      'a.yaml': text.replace('80', '81'),
      'z.yaml': '_metadata: {when: tls}\ncert: b\n',
    });
  });

  test('edits a document whose `when` is only a note', () => {
    const text = 'a: 1\n---\n_metadata: {when: nightly}\nport: 443\n';
    const t = withModel({ 'a.yaml': text });
    exits(0, t.run('set', 'port=81', ...MODEL));
    expect(t.read('model/a.yaml')).toBe(text.replace('443', '81'));
  });
});

test('unset refuses to make a check fail, and says when it leaves one without its name', () => {
  const t = withModel({
    'a.yaml': `${POOL}tls: true\n_metadata: {checks: [tls]}`,
    'e/live.yaml': 'pool: {min: 20, max: 30}',
  });
  expect(exits(254, t.run('unset', 'pool.max', ...rules('e=live'), ...MODEL))).toContain('pool.min = 20');
  expect(exits(0, t.run('unset', 'tls', '--everywhere', ...MODEL))).toContain('This check names tls');
});

test('validate tells of a value of a rule that is nearly one', () => {
  const checks = `_metadata: {checks: ['rules.e != "prod"', 'rules.e in ["production", "qa"]']}`;
  const t = withModel({ 'a.yaml': checks, 'e/production.yaml': '' }, { 'a.txt': '' });
  expect(t.json('validate').notices).toMatchObject([{ hint: expect.stringContaining('Did you mean production?') }]);
});

test.each([
  ['model/b.yaml', '_metadata:\n  checks:\n    - ! tls'],
  ['model/b.yaml', '_metadata:\n  when: ! tls'],
  ['config/files.yaml', 'a.txt:\n  when: ! tls'],
])('a ! that YAML drops is refused in %s: %j', (file, text) => {
  const t = withModel({ 'a.yaml': 'tls: true', '../overmodel.yaml': "requires: '2.2'" }, { 'a.txt': '' });
  t.write({ [file]: text });
  expect(exits(254, t.apply())).toContain('starts with a ! that YAML drops');
});

describe('a check of a secret', () => {
  const checks = [
    'size(token) > 20',
    'int(token) > 0',
    'bool(token)',
    '"a".matches("(" + token)',
    '{"a": 1}[token] == 1',
    'url == ""',
    'all.exists(x, x == 1)',
    'token != "Plum7-otter"',
  ];

  test('shows no part of it, whatever goes wrong', () => {
    const t = withModel(
      {
        'a.json': JSON.stringify({
          token: 'Plum7-otter',
          url: '//{{token}}',
          all: ['{{token}}'],
          _metadata: { checks },
        }),
      },
      { 'a.txt': '' },
    );
    const { problems } = t.json('validate');
    expect(problems.filter(({ code }) => code === 'failed-check')).toHaveLength(checks.length);
    const shown = [JSON.stringify(problems), exits(0, t.with('explain', 'token')), exits(0, t.run('docs', ...MODEL))];
    expect(shown.join()).not.toMatch(/Plum7|otter/);
  });

  test('is run by set on the value that it encrypts, without a key', () => {
    const t = withModel({ 'a.yaml': "token: {_metadata: {checks: ['self == null || size(self) > 40']}}" });
    t.write({ 'overmodel.yaml': `secrets: {recipients: [{keys: [${publicKeyOf('ana')}]}]}` });
    expect(exits(254, t.run('set', 'token', '--secret', '--generate', ...MODEL))).toContain('size(self) > 40` fails');
  });

  test('is skipped without its key, and only if it gets to the secret', async () => {
    const db = { password: await encrypt('short', ['ana']), port: 1 };
    const t = withModel(
      {
        'a.json': JSON.stringify({
          dbs: { a: db },
          _metadata: { checks: ['size(dbs.a.password) > 9', 'dbs.all(name, dbs[name].port > 0)'] },
        }),
      },
      { 'a.txt': '' },
    );
    expect(t.json('apply', '--strict')).toMatchObject({ ok: true, notices: [{ code: 'skipped-check' }] });
    t.env.OVERMODEL_AGE_KEY = identitiesOf(['ana']);
    expect(exits(254, t.apply())).not.toContain('short');
  });
});

describe('the names in expressions', () => {
  const model = `${POOL}tls: true\nspare: 1\nport: 80\n_metadata: {checks: ['tls || spare > 0']}\n---\n_metadata: {when: tls && pool.max > 5}\nport: 443\n`;
  const files = {
    'model/a.yaml': model,
    'model/e/dev.yaml': 'tls: false',
    'model/e/live.yaml': 'tls: true',
    'config/files/a.txt': '{{port}}',
    'config/files.yaml': 'a.txt: {when: pool.min > 1}',
  };

  test('count as uses, and explain and docs show them', () => {
    const t = project(files);
    exits(0, t.with('validate', '--strict'));
    expect(t.json('explain', 'pool.max').expressions).toEqual([
      { kind: 'check', file: '../model/a.yaml', line: 4, expression: 'self.min <= self.max' },
      { kind: 'when', file: '../model/a.yaml', line: 10, expression: 'tls && pool.max > 5' },
    ]);
    const explained = exits(0, t.with('explain', 'port', ...rules('e=dev')));
    expect(explained).toMatch(
      /a.yaml:10 +when tls && pool.max > 5 +does not hold: tls = false \(..\/model\/e\/dev.yaml:1\)/,
    );
    expect(explained).toMatch(/Under other rules\n.*443/);
    expect(exits(0, t.run('docs', ...MODEL))).toMatch(/pool\.min.*check of pool: self\.min/);
  });

  test('that docs cannot read are named beside the value that they may change', () => {
    const layers = 'mode: {_metadata: {file: mode.txt}}\nport: 80\n---\n_metadata: {when: mode == "tls"}\nport: 443\n';
    const t = project({ 'model/a.yaml': layers, 'model/mode.txt': 'tls' });
    expect(exits(0, t.run('docs', ...MODEL))).toContain('| `port` |  | another value when mode == "tls" | `80` |');
  });

  test.each([
    ['pool.min', 'pool.least', 'self.least <= self.max', 'pool.least > 1'],
    ['pool.min', 'limits.low', 'limits.low <= self.max', 'limits.low > 1'],
    ['pool', 'my-pool', 'self.min <= self.max', '"model[\\"my-pool\\"].min > 1"'],
    ['pool.min', 'rules', '[model.rules <= self.max]', 'model.rules > 1'],
  ])('follow a rename of %s to %s', (from, to, check, when) => {
    const t = project(files);
    exits(0, t.with('rename', from, to));
    expect(t.read('model/a.yaml')).toContain(check);
    expect(t.read('config/files.yaml')).toBe(`a.txt: {when: ${when}}`);
    expect(exits(0, t.with('render', '--strict', ...rules('e=live')))).toBe('443');
  });

  test.each(['svc.all(s, svc[s].port > 0)', 'svc.all(s, !has(svc[s].port) || svc[s].port > 0)', '"port" in svc.a'])(
    'keep a rename from disarming %s',
    (check) => {
      const t = withModel({ 'a.yaml': `svc: {a: {port: 1, size: 2}}\n_metadata: {checks: ['${check}']}` }, {});
      expect(exits(254, t.with('rename', 'svc.a.port', 'svc.a.number'))).toContain('a.yaml:2: This expression reads');
      exits(0, t.with('rename', 'svc.a.size', 'svc.a.number'));
    },
  );
});

describe('an expression in the `when` of files.yaml', () => {
  const files = { 'model/a.yaml': 'least: 2\nsvc: {a: {size: 1}, b: {size: 3}}', 'config/files/{{@key}}.txt': '' };
  const withWhen = (when) => project({ ...files, 'config/files.yaml': `'*':\n  each: svc\n  when: ${when}` });

  test.each(['size > least', 'self.size > model.least && rules.e == ""'])('sees the member of `each`: %s', (when) => {
    expect(withWhen(when).json('diff').targets).toMatchObject([{ path: 'b.txt' }]);
  });

  test.each([
    ['size > laest', 'files.yaml:3:16: This `when` names laest'],
    ['size > > 1', 'files.yaml:3:16: This `when` is not valid CEL'],
    ['size == "1"', 'compares a number with text'],
  ])('stops the run if it is %s', (when, words) => {
    expect(exits(254, withWhen(when).apply())).toContain(words);
  });
});

test('a deprecated name is a notice wherever it is used, and nowhere else', () => {
  const model =
    'old: {value: 1, _metadata: {deprecated: Use new}}\nidle: {value: "{{old}}", _metadata: {deprecated: true}}\nurl: "//{{old}}"\ngone: {_metadata: {deprecated: All of it}, a: 1}\n';
  const t = withModel({ 'a.yaml': model }, { 'a.txt': '{{url}}\n{{#if url}}{{else}}{{old}}{{/if}}{{gone.a}}' });
  const { ok, notices } = t.json('apply', '--strict');
  expect([ok, ...notices.map(({ file, line, message }) => `${file}:${line}: ${message}`)]).toEqual([
    true,
    '../model/a.yaml:3: old is deprecated: Use new',
    '../config/files/a.txt:2: old is deprecated: Use new',
    '../config/files/a.txt:2: gone is deprecated: All of it',
  ]);
  expect(exits(0, t.apply())).toMatch(/Use new[^]*All of it/);
  expect(exits(0, t.run('get', 'old', ...MODEL))).toContain('Use new');
  t.write({ 'model/b.yaml': 'idle: 2' });
  expect(exits(0, t.apply())).toContain('b.yaml:1: notice: idle is deprecated');
});

test('a note that is spelled like a new key is no warning without `requires`', () => {
  const t = withModel({ 'a.yaml': POOL.replace('checks', 'check') }, { 'a.txt': '{{json pool}}' });
  expect(exits(0, t.with('validate', '--strict'))).toContain('Did you mean checks?');
  t.write({ 'overmodel.yaml': "requires: '2.2'" });
  exits(254, t.with('validate', '--strict'));
});
