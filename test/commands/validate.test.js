const { exits, project, rules } = require('../support/project');
const { site } = require('../support/site');

const NESTED = { 'model/environment/staging/developer/ann.yaml': 'port: 1' };

test('one cause is reported once, with the combinations that it affects', () => {
  const p = site({
    ...NESTED,
    'config/files/b': '{{region}}',
    'config/files/c': '{{region}}',
    'model/environment/production/r.yaml': 'region: us',
  });
  expect(p.json('validate')).toMatchObject({
    ok: false,
    combinations: 3,
    problems: [
      { variable: 'region', combinations: [['environment=staging'], ['environment=staging', 'developer=ann']] },
    ],
  });
  exits(0, p.with('validate', ...rules('environment=production')));
  expect(p.tree()).toEqual({});
});

test('a declared rule that is not required is also left unset', () => {
  const count = (text) =>
    site({ ...NESTED, 'app/overmodel.yaml': `rules: {environment: {${text}}}` }).json('validate').combinations;
  expect([count(''), count('required: true'), count('required: true, inherits: {qa: staging}')]).toEqual([4, 3, 5]);
});

test('unused variables, likely typos and ties are warnings', () => {
  const p = site({ 'model/old.yaml': 'obsolete: 1', 'model/region/eu.yaml': 'port: 90\nhots: x' });
  const codes = () => p.json('validate').problems.map(({ code, file }) => [code, file]);
  expect(codes()).toEqual([
    ['rule-tie', '../model/region/eu.yaml'],
    ['possible-typo', '../model/region/eu.yaml'],
    ['unused-variable', '../model/old.yaml'],
  ]);
  exits(0, p.with('validate'));
  exits(254, p.with('validate', '--strict'));
  p.write({ 'app/overmodel.yaml': 'rules: {environment: {}, region: {}}' });
  expect(codes().flat()).not.toContain('rule-tie');
});

test('fake secrets stand in for a sensitive model that is not here, and for nothing else', () => {
  const p = site({
    'model/s.yaml': 'pin: {_metadata: {secret: true, type: integer, min: 1000, required: true}}',
    'config/files/s.sh': 'echo $(( {{pin}} )) {{db.password}}',
  });
  const validate = (...args) => p.with('validate', '--model-dir', '../sensitive', ...args);
  exits(254, validate());
  exits(0, validate('--fake-secrets', '--strict'));
  p.write({ 'config/files/t': '{{region}}' });
  expect(exits(254, validate('--fake-secrets'))).toContain('region');
});

test('compare gives the variables and targets that differ', () => {
  const report = site(NESTED).json('compare', '--from', 'environment=staging,developer=ann', '--to', 'production');
  expect(report).toMatchObject({
    variables: [
      { name: 'host', from: 'base', to: 'live' },
      { name: 'port', from: '1', to: '80' },
    ],
    targets: [{ path: 'etc/a.conf', diff: expect.stringContaining('-port 1\n+port 80') }],
  });
});

test('a wrong value is an error if any combination uses it', () => {
  const p = project({
    'model/base.yaml': 'p: {value: x, _metadata: {type: port}}\n',
    'model/stage/a.yaml': 'used: true\n',
    'model/stage/b.yaml': 'used: false\n',
    'config/files/a.txt': '{{#if used}}{{p}}{{/if}}',
  });
  expect(p.json('validate')).toMatchObject({ ok: false, problems: [{ code: 'wrong-value', severity: 'error' }] });
});
