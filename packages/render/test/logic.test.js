const { problemsOf, render } = require('../../../test/support/library');

const values = {
  name: 'Web',
  port: 80,
  none: null,
  empty: '',
  hosts: ['a', 'b'],
  nothing: [],
  servers: { one: { host: 'h1', port: 81, backup: true }, two: { host: 'h2' } },
  text: { value: 'no', _metadata: { type: 'string' } },
};

test.each([
  ['{{#each hosts}}{{@index}}={{this}}{{#unless @last}},{{/unless}}{{/each}}', '0=a,1=b'],
  [
    '<<#each servers>><<@key>>:<<host>>:<<name>>:<<../port>>:<<@root.port>> <</each>>',
    'one:h1:Web:80:80 two:h2:Web:80:80 ',
  ],
  ['{{#each servers as |s key|}}{{key}}={{s.host}}:{{default s.port 9}} {{/each}}', 'one=h1:81 two=h2:9 '],
  ['{{#each servers}}{{#if backup}}b{{else}}-{{/if}}{{/each}}', 'b-'],
  ['{{#each hosts}}{{#each ../hosts}}{{../this}}{{.}}{{@../index}} {{/each}}{{/each}}', 'aa0 ab0 ba1 bb1 '],
  ['{{#each nothing}}x{{else}}none{{/each}}', 'none'],
  ['{{#with servers.one}}{{host}}{{/with}}{{#with none}}x{{else}}-{{/with}}', 'h1-'],
  ['{{#if none}}a{{else if (eq port 80)}}b{{else}}c{{/if}}', 'b'],
  ['<<#if port>>a{{else}}b<</if>>', 'a'],
  ['a{{! note }}b{{!-- {{x}} --}}c<<! note >>d', 'abcd'],
  ['a\n  {{#if port}}\n  b\n  {{/if}}\nc\r\n<<#if none>>\r\nd\r\n<</if>>\r\ne', 'a\n  b\nc\r\ne'],
  ['a  {{~name~}}  b', 'aWebb'],
  ['{{default none "d"}} {{default empty "d"}}|{{default none none 1.10}}', 'd |1.10'],
  ['{{and port name}} {{or none empty}} {{not none}} {{ne name "Web"}} {{eq none "x"}}', 'true false true false false'],
  [
    '{{upper name}} {{lower name}} {{replace name "e" "$&"}} {{join hosts ", "}} {{base64 name}} {{urlencode "a b/(c)"}}',
    'WEB web W$&b a, b V2Vi a%20b%2F%28c%29',
  ],
  ['{{json hosts}} {{yaml servers.two}}\n{{indent (yaml hosts) 2}}', '["a","b"] host: h2\n  - a\n  - b'],
  ['{{#if text}}true{{/if}}', 'true'],
])('%j', (template, expected) => {
  expect(render(template, values)).toBe(expected);
});

test.each(['false', 'No', 'OFF', 'n', '0', '', [], null])('%j is false', (v) => {
  expect(render('{{#if v}}yes{{else}}no{{/if}}', { v })).toBe('no');
});

test('a field that one item lacks is not filled in from further out', () => {
  expect(problemsOf(() => render('{{#each servers}}{{port}}{{/each}}', values))).toMatchObject([
    { variable: 'servers.two.port' },
  ]);
});

test.each([
  ['a\n {{#if port}}\nb', 2, 2, 'never closed'],
  ['{{#if port}}\n\n  <</each>>', 3, 3, 'does not close'],
  ['\n{{#eahc hosts}}{{/eahc}}', 2, 1, 'no block called'],
  ['{{#if (eq port}}{{/if}}', 1, 1, 'parentheses'],
  ['{{#if eq port 80}}{{/if}}', 1, 1, 'one argument'],
  ['\n\n{{upper (lwoer name)}}', 3, 1, 'no helper called'],
  ['{{!--\n--}}\n {{upper name name}}', 3, 2, 'wrong arguments'],
  ['{{#each name}}{{/each}}', 1, 1, 'needs a list'],
  ['{{#if port}}\n{{none}}{{/if}}', 2, 1, 'has no value'],
  ['{{default typo 1}}', 1, 1, 'not defined'],
  ['a\n{{name}}\nb\n\n{{upper name =}}\n{{! x }}', 5, 1, 'cannot be read'],
  ['{{> header}}', 1, 1, 'no partial'],
])('%j is an error at %i:%i', (template, line, column, words) => {
  expect(problemsOf(() => render(template, values))).toMatchObject([
    { line, column, message: expect.stringContaining(words) },
  ]);
});

test('in a loop, value is a field like any other', () => {
  const env = [
    { name: 'A', value: 'one' },
    { name: 'B', from: 'vault' },
    { name: 'C', value: false },
  ];
  expect(render('{{#each env}}{{#with this}}{{name}}{{/with}}={{default value from}} {{/each}}', { env })).toBe(
    'A=one B=vault C=false ',
  );
});

test.each([
  ['{{add 0.1 0.2}} {{sub 1 2.5}} {{mul 1024 1.5}} {{div 7 2}} {{div 1 3}}', '0.3 -1.5 1536 3.5 0.333333333333333'],
  ['{{add 9007199254740992 1}} {{lt 9 10}} {{gt "9" "10"}}', '9007199254740993 true false'],
  ['{{concat "a" 1 (trim " b ")}} {{#each (split "a,,b")}}<{{this}}>{{/each}}', 'a1b <a><><b>'],
  [
    '{{contains list "b"}} {{contains list "ab"}} {{contains group "k"}} {{contains "abc" "bc"}}',
    'true false true true',
  ],
  ['{{base64decode "w6k="}} {{sha256 "abc"}}', 'é ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
  ['{{default (lookup group "none") "-"}} {{group.length}}', '- 7'],
])('%s', (template, expected) => {
  expect(render(template, { list: ['a', 'b'], group: { k: 1, length: 7 } })).toBe(expected);
});

test.each(['{{add "1Gi" 1}}', '{{div 1 0}}', '{{base64decode "a!"}}', '{{split "a" ""}}'])(
  '%s is refused',
  (template) => {
    expect(problemsOf(() => render(template, {}))).toMatchObject([{ code: 'wrong-argument' }]);
  },
);

test("the value of a helper's result is that result, and not its argument", () => {
  const template = '{{#each (split v ",")}}[{{this.value}}]{{/each}} {{#with (upper v)}}{{value}}{{/with}}';
  expect(render(template, { v: 'a,b' })).toBe('[a][b] A,B');
});
