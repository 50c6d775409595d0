// Each value under `gives` is what Spring Boot 3.5.5 gave for the same files and profiles.
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { problemsOf, resolveModelSync } = require('../../../test/support/library');

const ON = 'spring.config.activate.on-profile';
const ENTRIES = [
  'application.yml',
  'application.properties',
  'application-{profile}.yml',
  'application-{profile}.properties',
];
const RECIPE = `precedence: entries
modelDirs: [${ENTRIES.map((path) => `{path: '${path}', optional: true, lists: replace}`).join()}]
rules: {profile: {multiple: true}}`;
const AS_BEFORE = `modelDirs: [${ENTRIES.map((path) => `{path: '${path}', optional: true}`).join()}]`;

/** A text alone is `application.yml`, or `application.properties` if it has no YAML key. */
function modelOf(given, rules, settings = RECIPE) {
  const files = typeof given === 'string' ? { [given.includes(': ') ? ENTRIES[0] : ENTRIES[1]]: given } : given;
  const cwd = mkdtempSync(join(tmpdir(), 'overmodel-spring-'));
  try {
    for (const [name, text] of Object.entries({ ...files, 'overmodel.yaml': settings }))
      writeFileSync(join(cwd, name), text);
    const model = resolveModelSync({ cwd, rules, env: {} });
    return { data: model.toObject(), codes: model.notices.map(({ code }) => code) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const under = (profiles) => (profiles ? { profile: profiles } : {});
const valuesOf = (files, all, name = 'a') => all.map((profiles) => modelOf(files, under(profiles)).data[name]);

test.each([
  ['#--- ', 1],
  ['#---\t', 1],
  ['!---', 1],
  ['! c\n#---', 1],
  ['# c\n\n#---', 1],
  ['#---\n#---', 1],
  [' #---', undefined],
  ['#----', undefined],
  ['# c\n#---', undefined],
  ['#---\n! c', undefined],
  ['#---\n\n# c', undefined],
])('%j between properties gives %s, with a notice where it ends no document', (separator, gives) => {
  const text = `a=1\n${separator}\n${ON}=live\nb=2\n`;
  expect(modelOf(text, {}).data.a).toBe(gives);
  expect(modelOf(text.replaceAll('\n', '\r\n'), under('live')).codes).toEqual(gives ? [] : ['spring-key']);
});

test.each(['onProfile', 'on_profile', 'ON-PROFILE', 'on-profile[0]', 'on-profile.0'])('%s is on-profile', (key) => {
  expect(valuesOf(`a=1\n#---\nspring.config.activate.${key}=live\na=2\n`, ['', 'live'])).toEqual([1, 2]);
});

test.each([
  ['!live', [2, 1, 1]],
  ['live & eu', [1, 1, 2]],
  ['(live | eu)', [1, 2, 2]],
  ['(live | eu) & !x', [1, 2, 2]],
  ['live, !eu', [2, 2, 2]],
  ['!(live & eu)', [2, 2, 1]],
  ['!!live', [1, 2, 2]],
  ['!default', [1, 2, 2]],
])('%s gives %j without a profile, with live, and with live and eu', (expression, gives) => {
  expect(valuesOf(`a: 1\n---\n${ON}: "${expression}"\na: 2\n`, ['', 'live', 'live,eu'])).toEqual(gives);
});

test.each([`${ON}: "live & eu | x"`, `${ON}: "live,"`, `${ON}: "(live"`, 'spring.config.activate.on-tuesday: x'])(
  '%s is refused at its line',
  (condition) => {
    expect(problemsOf(() => modelOf(`a: 1\n---\n${condition}\n`, {}))).toMatchObject([
      { code: 'bad-metadata', line: 3 },
    ]);
  },
);

test('a run without a profile has the profile default', () => {
  expect(valuesOf({ 'application.yml': 'a: 1', 'application-default.yml': 'a: 2' }, ['', 'x'])).toEqual([2, 1]);
});

test('on-cloud-platform is the rule platform', () => {
  const on = (platform) => `a: 1\n---\nspring: {config: {activate: {on-cloud-platform: ${platform}}}}\na: 2\n`;
  const under = (text) => [{}, { platform: 'kubernetes' }].map((rules) => modelOf(text, rules).data.a);
  expect([under(on('KUBERNETES')), under(on('none'))]).toEqual([
    [1, 2],
    [2, 1],
  ]);
});

test("a later document beats an earlier one, and a later profile's file beats both", () => {
  const files = {
    'application.yml': `${ON}: live\na: 1\n---\na: 2\nb: 2`,
    'application-live.yml': `b: 3\n---\n${ON}: eu\nb: 4\nc: 4`,
    'application-eu.yml': 'c: 5',
  };
  expect(['live', 'live,eu', 'eu,live'].map((profiles) => modelOf(files, under(profiles)).data)).toEqual([
    { a: 2, b: 3 },
    { a: 2, b: 4, c: 5 },
    { a: 2, b: 4, c: 4 },
  ]);
});

test.each([
  ['l[0]=a\nl[1]=b', 'l[0]=c', ['c']],
  ['l[0]=a\nl[1]=b', 'l=c, d', ['c', 'd']],
  ['l[0]=a\nl[1]=b', 'l=', []],
  ['l=a,b', 'l[0]=c', ['c']],
  ['l[0].x=a\nl[0].y=b', 'l[0].x=c', [{ x: 'c' }]],
])('the list %j under %j is %j', (base, own, gives) => {
  const files = { 'application.properties': base, 'application-x.properties': own };
  expect(valuesOf(files, ['x'], 'l')).toEqual([gives]);
});

test('a blank or null is the empty text or the empty list, and spares a group', () => {
  const files = {
    'application.yml': 'a: 1\nb: 1\ng: {x: 1}\nl: [1]\nlater:\nnew:',
    'application-x.yml': 'a:\nb: null\ng: null\nl:\nlater.x: 1',
  };
  expect(modelOf(files, under('x')).data).toEqual({ a: '', b: '', g: { x: 1 }, l: [], later: { x: 1 }, new: '' });
});

describe('beyond what Spring Boot 3 reads', () => {
  const OLD = 'a: 1\n---\nspring:\n  profiles: live\na: 2\n';

  test('spring.profiles chooses documents under precedence: entries, and is otherwise a notice', () => {
    expect(valuesOf(OLD, ['', 'live'])).toEqual([1, 2]);
    expect(modelOf(OLD, {}, AS_BEFORE)).toMatchObject({ data: { a: 2 }, codes: ['spring-key'] });
  });

  test('without the settings for Spring, a blank over a value is a notice', () => {
    const files = { 'application.yml': 'a: 1', 'application-x.yml': 'a:' };
    expect(modelOf(files, under('x'), AS_BEFORE)).toEqual({ data: {}, codes: ['spring-key'] });
  });

  test.each(['l[0]=c', 'l=c,d'])('without lists: replace, %s over a longer list is a notice', (own) => {
    const files = { 'application.properties': 'l[0]=a\nl[1]=b', 'application-x.properties': own };
    expect(modelOf(files, under('x'), AS_BEFORE).codes).toEqual(['longer-list']);
  });

  test.each([
    ['spring.config.import: more.yml', 'x', true],
    ['spring.profiles.include: [x, y]', 'x', true],
    ['spring.profiles.include: [x, y]', 'x,y', false],
    ['spring.profiles.group.x: y', 'x', true],
    ['spring.profiles.active: x', '', true],
    ['spring.profiles.active: x', 'y', false],
  ])('%s under %j is data, with a notice: %s', (line, profiles, isTold) => {
    const { data, codes } = modelOf(line, under(profiles));
    expect([Object.keys(data), codes]).toEqual([['spring'], isTold ? ['spring-key'] : []]);
  });
});
