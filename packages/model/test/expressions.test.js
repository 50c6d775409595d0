// What an expression means, seen through a check.
const { modelOf, problemsOf } = require('../../../test/support/library');

const BASE = `
two: 2
half: 0.5
text: "22"
on: true
blank:
spelled: {hex: 0x1F, under: 10_000, zeros: 007, exp: 1e3, digits: 1.10, plus: +7, huge: 9007199254740993}
timeout: {value: 90s, _metadata: {type: duration}}
week: {value: 1w, _metadata: {type: duration}}
alias: '{{timeout}}'
short: 9s
typed: {value: '80', _metadata: {type: port}}
my-svc: {port: 80}
type: web
namespace: shop
model: hidden
labels: {app.kubernetes.io/name: shop, constructor: x, __proto__: y}
ports: [80, 443]
servers: [{name: a, port: 8080}, {name: b, port: 22, tls: true}]
env: [{name: LOG, value: info}]
services: {web: {port: 80}, api: {port: 81}}
`;

const files = (rule) => ({
  'a.yaml': BASE,
  'b.json': JSON.stringify({ _metadata: { checks: [rule] } }),
  'c.properties': 'flat=31 \nswitch=true\n',
  'environment/live.yaml': 'only_live: 1\n',
});

/** `true`, or what is said of it. */
function verdictOf(rule, options) {
  try {
    const { notices } = modelOf(files(rule), options);
    return notices.length ? notices.map(({ code, message, hint }) => `${code}: ${message}\n${hint}`).join() : true;
  } catch (error) {
    return error.problems?.map(({ code, message, hint }) => `${code}: ${message}\n${hint}`).join() ?? error;
  }
}

test.each([
  'two + half == 2.5 && two * half == 1 && two == 2.0 && half < two && 1 + 0.5 > 1',
  'spelled.hex == 31 && spelled.under == 10000 && spelled.zeros == 7 && spelled.exp == 1000 && spelled.plus == 7',
  'spelled.digits == 1.1 && spelled.huge == 9007199254740993 && spelled.huge != 9007199254740992',
  'flat == 31 && model["switch"] && typed == 80 && int(text) == 22',
  'timeout > duration("1m") && week == duration("7d") && alias == timeout && duration(short) < timeout',
  'timeout + duration("30s") == duration("2m") && string(timeout) == "90s"',
  'blank == null && only_live == null && two != null && !has(model.blank) && has(services.web) && !has(services.db)',
  '!has(services.db) || services.db.port > 0',
  'rules.environment == "" && rules.region == "" && !has(rules.environment)',
  'model["my-svc"].port == 80 && model.model == "hidden" && model["namespace"] == "shop" && self.two == 2',
  'type == "web" && type(two) == int && type(type) in [string, bool]',
  'labels["app.kubernetes.io/name"] == "shop" && labels.all(key, labels[key].size() > 0) && size(labels) == 3',
  '443 in ports && !(22 in ports) && ports == [80, 443.0] && ports[1] == 443 && "web" in services',
  'servers.exists_one(s, has(s.tls)) && servers.map(s, s.name).join(",") == "a,b" && servers["name=b"].port == 22',
  'env.all(e, e.name != "LOG" || e.value == "info")',
  'services.all(a, services.all(b, a == b || services[a].port != services[b].port))',
  'services.web == {"port": 80} && services.web != services.api',
  'text.matches(r"^\\d+$") && matches(type, "(?i)^WEB$") && type.startsWith("w")',
  'cel.bind(two, two + 1, two == 3) && ports.all(two, two > 2) && (on ? 1 : 0.5) == 1',
  'two == 2 // a remark\n  && on',
  Array(300).fill('two == 3').join(' || ') + ' || on',
])('holds: %s', (rule) => {
  expect(verdictOf(rule)).toBe(true);
});

test.each([
  ['text != 22', 'compares text with a number'],
  ['text == 22', 'compares text with a number'],
  ['text < 100', 'compares text with a number'],
  ['!(text in ports)', 'compares text with a number'],
  ['!(80 in services)', 'compares a number with text'],
  ['ports != ["80", "443"]', 'compares a number with text'],
  ['on != "true"', 'compares a boolean with text'],
  ['blank != ""', 'compares null with text'],
  ['timeout < 100', 'compares a duration with a number'],
  ['short > "10s"', 'compares durations as text'],
  ['text < "100"', 'compares numbers as text'],
  ['two', 'gives a number, and not true or false'],
  ['!blank', 'A variable without a value is null'],
  ['int(rules.shard) == 0', 'cannot make a number of the empty text'],
  ['two / 0 == 1', 'division by zero'],
  ['ports[2] == 1', 'past the end of a list'],
  ['servers.all(s, s.prot > 0)', 'Did you mean port?'],
  ['type.matches("(?=x)")', 'Patterns are RE2'],
])('%s is an error, and not false: %s', (rule, words) => {
  expect(verdictOf(rule)).toMatch(/^failed-check/);
  expect(verdictOf(rule)).toContain(words);
});

test.each([
  ['ping', 'names ping, which is not defined'],
  ['services.wbe.port > 0', 'Did you mean services.web.port?'],
  ['my-svc.port > 0', 'Write model["my-svc"]'],
  ['namespace == "shop"', 'Write model["namespace"]'],
  ['rules.enviroment == "live"', 'Did you mean rules.environment?'],
  ['environment == "live"', 'Did you mean rules.environment?'],
  ['type.startWith("w")', 'Did you mean startsWith?'],
  ['on and on', 'as &&, || and !'],
  ['two = 2', 'write =='],
  ['{{two}} > 1', 'without a tag'],
  ['two >', 'ends too early'],
  ['run.read(0)', 'which is no function'],
  ['true' + ' '.repeat(5000), 'limit of 5,000 characters'],
  [`${'!'.repeat(4900)}on`, 'limit of 100 levels'],
  [`${'('.repeat(2000)}on${')'.repeat(2000)}`, 'limit of 100 levels'],
])('%.40s is ignored, with a notice: %s', (rule, words) => {
  expect(verdictOf(rule)).toMatch(/^ignored-metadata/);
  expect(verdictOf(rule)).toContain(words);
});

describe('an expression that would not end is refused', () => {
  const ten = '[0,1,2,3,4,5,6,7,8,9]';
  const doubled = (body) => [...Array(40).keys()].reduce((inner) => `cel.bind(s, ${body}, ${inner})`, 'size(s) > 0');
  test.each([
    ['loops in loops', [...'abcdefghijkl'].reduce((inner, name) => `${ten}.all(${name}, ${inner})`, 'true')],
    [
      'loops whose errors are passed over',
      `${[...'abcdefghijkl'].reduce((inner, name) => `${ten}.exists(${name}, ${inner})`, 'false')} || true`,
    ],
    ['a text that doubles', `cel.bind(s, "ab", ${doubled('s + s')})`],
    ['a list that doubles', `cel.bind(s, [1], ${doubled('s + s')})`],
    ['a list that holds itself twice', `cel.bind(s, [1], ${doubled('[s, s]')})`],
  ])('%s', (_name, rule) => {
    expect(verdictOf(rule)).toContain('past the limit of 1,000,000 steps');
  });

  test('but a pattern that would make a backtracking engine hang is answered', () => {
    expect(verdictOf(`!"${'a'.repeat(200)}!".matches("^(a+)+$")`)).toBe(true);
  });
});

test('a rule that takes several values is a list', () => {
  const model = (rules) =>
    modelOf(
      {
        'a.yaml': `_metadata: {checks: ['rules.group == ${JSON.stringify(rules)}']}`,
        '../overmodel.yaml': 'rules: {group: {multiple: true, values: [a, b]}}',
      },
      { rules: rules.map((one) => `group=${one}`) },
    );
  expect(model([]).notices).toEqual([]);
  expect(model(['a', 'b']).notices).toEqual([]);
});

test.each([
  ['plain', 'a.yaml', 'n: 1\n_metadata:\n  checks:\n    - n > > 1\n', 4, 11],
  ['quoted with escapes', 'a.json', '{"n": 1,\n "_metadata": {"checks": ["\\"a\\" == > n"]}}', 2, 37],
  ['a block', 'a.yaml', 'n: 1\r\n_metadata:\r\n  checks:\r\n    - >\r\n      n > 0 &&\r\n      n ? 1\r\n', 6, 12],
  ['a property', 'a.properties', 'n=1\n_metadata.checks[0]=n < # 1\n', 2, 25],
])('a syntax error points at its column: %s', (_name, file, text, line, column) => {
  expect(modelOf({ [file]: text }).notices).toMatchObject([{ code: 'ignored-metadata', line, column }]);
});

test('a failure in a loop names the item that ended it, with its place', () => {
  const [problem] = problemsOf(() => modelOf(files('servers.all(s, s.port > 1024)')));
  expect(problem.hint).toContain('servers.1.port = 22 (model/a.yaml:');
});
