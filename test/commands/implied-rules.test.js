// `implies`, and the forms of a matrix.
const { codesIn, laidOut } = require('../support/laid-out');
const { exits, rules } = require('../support/project');
const { team } = require('../support/team');

const RULES = `modelDirs: [model]
rules:
  environment: {values: [dev, live], default: dev, env: STAGE}
  group: {multiple: true}
  host:
    implies:
      web1: {environment: live, group: [web, eu]}
      web2: {environment: live, group: web}
      lab: {environment: dev, group: []}
`;
const FILES = {
  'model/base.yaml': 'n: base\n',
  'model/environment/live.yaml': 'n: live\n',
  'model/group/eu.yaml': 'n: eu\n',
  '_overmodel/files/a.txt': '{{@rules.environment}} {{n}}',
};
const withMatrix = (matrix, dir = '{{@rules.host}}') =>
  laidOut(`${RULES}apps:\n  all: {configDir: _overmodel, targetDir: 'out/${dir}', matrix: ${matrix}}\n`, FILES);
const outputsIn = (report) => report.outputs.map((output) => output.rules.join(' '));

test('what a rule implies beats the environment and the default', () => {
  const p = laidOut(RULES, FILES);
  p.env.STAGE = 'dev';
  const report = p.report('apply', ...rules('host=web1'));
  expect(report).toMatchObject({ rules: ['environment=live', 'group=web,eu', 'host=web1'], problems: [] });
  expect(report.rulesFromEnv).toBeUndefined();
  expect(p.read('app/a.txt')).toBe('live eu');
});

test.each([
  ['host=web1', 'environment=dev'],
  ['host=web1', 'group=db'],
  ['host=web1', 'group=eu,web'],
  ['host=lab', 'group=web'],
])('%s with %s is a usage error, at the line that it contradicts', (...given) => {
  const p = laidOut(RULES, FILES);
  for (const command of [['get', 'n'], ['validate'], ['set', 'n=1']])
    expect(exits(253, p.run(...command, ...rules(...given)))).toMatch(/^overmodel.yaml:[79]: host=\w+ implies/);
});

test('a value that the project never names gets no defaults in silence', () => {
  expect(exits(254, laidOut(RULES, FILES).run('get', 'n', ...rules('host=wbe1')))).toContain('Did you mean web1?');
});

test('one rule implies the next, and one that is only implied is the weaker', () => {
  const p = laidOut(
    'modelDirs: [model]\nrules:\n  rack: {implies: {r1: {site: eu}}}\n  host: {implies: {a: {rack: r1}}}',
    {
      'model/site/eu.yaml': 'v: site\nw: site',
      'model/host/a.yaml': 'v: host',
    },
  );
  expect(p.data('host=a')).toEqual({ v: 'host', w: 'site' });
});

test('a rule whose `when` fails implies nothing', () => {
  const p = laidOut('modelDirs: [model]\nrules:\n  e: {}\n  who: {when: {e: dev}, implies: {jo: {site: eu}}}', {
    'model/e/dev.yaml': 'v: dev',
    'model/e/live.yaml': 'v: live',
    'model/site/eu.yaml': 'w: eu',
  });
  expect([p.data('e=dev', 'who=jo').w, p.data('e=live', 'who=jo').w]).toEqual(['eu', undefined]);
});

test.each([
  ['a: {implies: {x: {b: y}}}\n  b: {implies: {y: {a: x}}}', 3, 'a -> b -> a'],
  ['a: {implies: {x: {a: y}}}', 3, 'cycle'],
  ['a: {multiple: true, implies: {x: {a: y}, y: {a: x}}}', 3, 'x -> y -> x'],
  ['b: {values: [y]}\n  a: {implies: {x: {b: z}}}', 4, 'z is not among the values of b'],
  ['a: {values: [x], implies: {w: {b: y}}}', 3, 'w is not among the values of a'],
  ['b: {}\n  a: {implies: {x: {b: [y, z]}}}', 4, 'multiple: true'],
  ['b: {implies: {y: {c: 1}}}\n  a: {implies: {x: {b: y, c: 2}}}', 4, 'x contradicts itself'],
  ['a: {implies: {x: live}}', 3, 'x has to hold keys'],
  ['a: {default: [x, y]}', 3, 'takes one value'],
])('%j is an error at its line', (declared, line, words) => {
  const output = exits(254, laidOut(`modelDirs: [model]\nrules:\n  ${declared}\n`, FILES).run('get', 'n'));
  expect(output).toContain(`overmodel.yaml:${line}:`);
  expect(output).toContain(words);
});

test('a misspelt name under implies is a warning', () => {
  const p = laidOut(RULES.replace('lab: {environment', 'lab: {enviroment'), FILES);
  expect(p.report('get', 'n').problems).toMatchObject([{ code: 'unknown-rule', line: 9 }]);
});

test.each(['[host]', '[environment, host]', '{environment: [dev, live], host: [web1, web2, lab]}'])(
  'the matrix %s has only the combinations that exist',
  (matrix) => {
    const p = withMatrix(matrix);
    exits(0, p.run('apply', '--strict'));
    expect(['web1', 'web2', 'lab'].map((host) => p.read(`app/out/${host}/a.txt`))).toEqual([
      'live eu',
      'live live',
      'dev base',
    ]);
    expect(p.report('validate').combinations).toBe(3);
    expect(p.report('check', '--record-only').targets).toHaveLength(3);
  },
);

test('a matrix leaves out a host that implies a value which it lacks', () => {
  expect(outputsIn(withMatrix('{environment: dev, host: [web1, lab]}').report('diff'))).toEqual([
    'environment=dev host=lab',
  ]);
});

test('a flag narrows a matrix by what its rules imply', () => {
  const p = withMatrix('[host]');
  const hostsOf = (...given) => outputsIn(p.report('diff', ...rules(...given))).map((one) => one.split('host=')[1]);
  expect([hostsOf('environment=live'), hostsOf('group=eu'), hostsOf('host=lab')]).toEqual([
    ['web1', 'web2'],
    ['web1'],
    ['lab'],
  ]);
});

test('a matrix may list its combinations, and take the values of a name from the layers', () => {
  const listed = withMatrix('[{environment: dev}, {environment: live, group: [web, eu]}]', '{{@rules.environment}}');
  expect(outputsIn(listed.report('apply'))).toEqual(['environment=dev', 'environment=live group=web,eu']);
  expect(outputsIn(listed.report('diff', ...rules('group=eu')))).toEqual(['environment=live group=web,eu']);
  const byLayers = laidOut(
    "modelDirs: [model]\napps: {a: {configDir: _overmodel, targetDir: '{{@rules.environment}}', matrix: [environment]}}",
    FILES,
  );
  expect(outputsIn(byLayers.report('apply'))).toEqual(['environment=live']);
  byLayers.write({ 'app/model/environment/test.yaml': 'n: test' });
  expect(outputsIn(byLayers.report('apply'))).toEqual(['environment=live', 'environment=test']);
});

test.each([
  ['[hots]', 'Did you mean host?'],
  ['[{host: web1, environment: dev}]', 'This combination cannot occur'],
  ['[host, {environment: dev}]', 'a list of rule names, or a list of combinations'],
])('the matrix %s is an error at its line', (matrix, words) => {
  expect(exits(254, withMatrix(matrix).run('apply'))).toMatch(new RegExp(`overmodel.yaml:11:[^]*${words}`));
});

test('a fleet has as many combinations as hosts, and one apply writes them all', () => {
  const hosts = Array.from(
    { length: 1000 },
    (_, n) => `      h${n}: {environment: e${n % 20}, group: [g${n % 30}, all]}\n`,
  );
  const settings = `modelDirs: [model]\nrules:\n  group: {multiple: true}\n  host:\n    required: true\n    implies:\n`;
  const p = laidOut(settings + hosts.join(''), { 'model/a.yaml': 'n: 1', '_overmodel/files/a': '{{n}}' });
  expect(p.report('validate')).toMatchObject({ ok: true, combinations: 1000, notices: [] });
  p.edit('app/overmodel.yaml', /$/, "apps: {a: {configDir: _overmodel, targetDir: '{{@rules.host}}', matrix: [host]}}");
  expect(p.report('apply').targets).toHaveLength(1000);
  exits(0, p.run('check'));
});

test('check and impact see a host that moves to another environment', () => {
  const p = laidOut(RULES, FILES);
  exits(0, p.run('apply', ...rules('host=web2')));
  p.git('init', '-q');
  p.commit();
  p.edit('app/overmodel.yaml', 'web2: {environment: live', 'web2: {environment: dev');
  expect(p.report('check')).toMatchObject({ outOfDate: true, applyWith: [['--rule', 'host=web2']] });
  expect(p.report('impact', '--since', 'HEAD').effects).toMatchObject([
    { combinations: [['environment=dev', 'group=web', 'host=web2']], variables: [{ from: 'live', to: 'base' }] },
  ]);
});

test("a host's layer has the recipients of what it implies, unless it has an entry of its own", () => {
  const p = team();
  const declared = 'rules:\n  environment: {}\n  host: {implies: {a: {environment: live}, b: {environment: live}}}\n';
  p.settle(['{keys: [ana]}', '{rules: {host: b}, keys: [ben]}', '{rules: {environment: live}, keys: [ops]}'], declared);
  for (const host of ['a', 'b']) exits(0, p.setSecret(`Fig9-${host}`, `host=${host}`));
  expect(['a', 'b'].map((host) => p.holdersOf('db.password', `Fig9-${host}`, `host=${host}`))).toEqual([
    ['ops'],
    ['ben'],
  ]);
  expect(codesIn(p.report('secrets'))).toEqual([]);
  expect(p.report('rekey', '--identity', '../ops', ...rules('environment=live', 'host=a')).encrypted).toHaveLength(1);
});

test('a host gets no more keys from its group than its environment has, whichever entry stands last', () => {
  const p = team();
  const declared = 'rules:\n  environment: {}\n  group: {}\n  host: {implies: {a: {environment: live, group: web}}}\n';
  const entries = ['{rules: {environment: live}, keys: [ops]}', '{rules: {group: web}, keys: [ana, ops]}'];
  p.settle(entries, declared);
  expect(exits(254, p.setSecret('Fig9-heron', 'host=a'))).toContain('has the recipients of both');
  p.settle(entries.toReversed(), declared);
  expect(exits(0, p.setSecret('Fig9-heron', 'host=a'))).toContain('encrypted for ops\n');
});

test('a project adds hosts to those of the one that it extends', () => {
  const p = laidOut('extends: base\nrules: {host: {implies: {own: {environment: live}}}}', {
    ...FILES,
    'base/overmodel.yaml': RULES.replace('[model]', '[../model]'),
  });
  expect([p.data('host=web2').n, p.data('host=own').n]).toEqual(['live', 'live']);
});

test('a flag that implies more values than a combination has does not write it', () => {
  expect(codesIn(withMatrix('[{group: web}]', 'x').report('diff', ...rules('host=web1')))).toEqual(['unknown-rule']);
});

test('an entry for a rule that a layer has itself counts, whatever its other rules imply', () => {
  const p = team();
  const entries = ['{rules: {role: web}, keys: [ana, ops]}', '{rules: {environment: live}, keys: [ops]}'];
  p.settle(entries, 'rules:\n  environment: {}\n  role: {implies: {web: {tier: front}}}\n');
  const args = ['environment=live', 'role=web'];
  exits(0, p.setSecret('Fig9-heron', ...args));
  expect(p.holdersOf('db.password', 'Fig9-heron', ...args)).toEqual(['ops']);
});

test('a value that inherits another has what that implies, and its recipients', () => {
  const p = team();
  const declared = 'rules:\n  environment: {}\n  host: {inherits: {b: a}, implies: {a: {environment: live}}}\n';
  p.settle(['{keys: [ana, ops]}', '{rules: {environment: live}, keys: [ops]}'], declared);
  expect(exits(0, p.setSecret('Fig9-heron', 'host=b'))).toContain('encrypted for ops\n');
  const heirs = laidOut(RULES.replace('  host:\n', '  host:\n    inherits: {web3: web2, lab: web2}\n'), FILES);
  expect([heirs.data('host=web3').n, heirs.data('host=lab').n]).toEqual(['live', 'base']);
});

test('impact sees a change to the values that a value of the same rule implies', () => {
  const p = laidOut('modelDirs: [model]\nrules: {profile: {multiple: true, implies: {live: {profile: [db]}}}}', {
    'model/profile/db.yaml': 'n: 1',
    'model/profile/db2.yaml': 'n: 2',
    '_overmodel/files/a.txt': 'text',
  });
  p.git('init', '-q');
  p.commit();
  p.edit('app/overmodel.yaml', '[db]', '[db2]');
  expect(p.report('impact', '--since', 'HEAD').effects).toMatchObject([
    { combinations: [['profile=live,db2']], variables: [{ from: '1', to: '2' }] },
  ]);
});
