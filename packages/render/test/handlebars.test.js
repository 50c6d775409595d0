const fc = require('fast-check');
const Handlebars = require('handlebars');
const { render } = require('../../../test/support/library');

// Nothing here needs escaping for HTML. With `noEscape`, Handlebars would add two numbers that stand side by side.
const DATA = {
  name: 'a b',
  port: 80,
  which: 'server',
  on: true,
  off: false,
  empty: '',
  nothing: [],
  hosts: ['h0', 'h1', 'h2'],
  servers: { one: { host: 'x', up: true, ports: [1, 2] }, two: { host: 'y', up: false, ports: [] } },
};

const PARTIALS = [
  '{{#*inline "server"}}<{{host}}>\n{{/inline}}',
  '{{#*inline "top"}}{{port}}\n {{name}}\n{{/inline}}',
  '{{#*inline "frame"}}[\n{{> @partial-block}}]\n{{/inline}}',
].join('\n');

const space = fc.constantFrom('', '', ' ', '\n', '\n', '\n  ', ' \n\n', '\r\n', '\t');
const trim = fc.constantFrom('', '', '', '~');
const tag = (body) =>
  fc.tuple(space, trim, body, trim, space).map(([a, b, inner, c, d]) => `${a}{{${b}${inner}${c}}}${d}`);
const fixed = (...bodies) => tag(fc.constantFrom(...bodies));
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(''));

/** What can be written, tested and looped over in each kind of block. Only names that Handlebars finds too are used. */
const SCOPES = {
  root: {
    values: [
      'name',
      'port',
      'hosts.[1]',
      'servers.one.host',
      'hosts.length',
      '{name}',
      'lookup hosts 2',
      'lookup this "name"',
      '> top this',
      '> (lookup . "which") servers.two',
    ],
    tests: ['on', 'off', 'empty', 'nothing', 'hosts', 'nothing.length', 'hosts.length', '(lookup servers.one "up")'],
    blocks: { 'each hosts': 'item', 'each nothing': 'item', 'each servers': 'server', 'with servers.two': 'subject' },
  },
  item: {
    values: ['this', '.', '@index', '@root.port', 'lookup @root.hosts @index'],
    tests: ['@first', '@last', '@root.off'],
    blocks: { 'each @root.hosts': 'item' },
  },
  server: {
    values: [
      'host',
      'this.host',
      '@key',
      '../name',
      'ports.length',
      '> server',
      '> server this',
      '> top ..',
      '> server host="z"',
    ],
    tests: ['up', 'ports', '@last'],
    blocks: { 'each ports': 'item' },
  },
  subject: { values: ['host', '../port'], tests: ['up', '../on'], blocks: { 'each ../hosts': 'item' } },
};

/** Handlebars indents a partial even where the output is in the middle of a line, and we do not. */
const onNewLine = (written) => (/\{\{~?>/.test(written) ? `.\n${written}` : written);

function templateIn(scope, depth) {
  const { values, tests, blocks } = SCOPES[scope];
  const block = (head, inner) => {
    const otherwise = fc.oneof(fc.constant(''), joined(fixed('else', '^'), templateIn(scope, depth - 1)));
    return joined(fixed(`#${head}`), templateIn(inner, depth - 1), otherwise, fixed(`/${head.split(' ')[0]}`));
  };
  const nested = depth
    ? [
        ...Object.entries(blocks),
        ...tests.flatMap((name) => [
          [`if ${name}`, scope],
          [`unless ${name}`, scope],
        ]),
      ]
    : [];
  const statements = [
    fc.constantFrom('text', 'a b', ';'),
    space,
    fixed(...values).map(onNewLine),
    fixed('! note ', '!-- a }} b --'),
  ];
  if (depth)
    statements.push({ weight: 4, arbitrary: fc.constantFrom(...nested).chain(([head, inner]) => block(head, inner)) });

  if (depth && scope === 'root')
    statements.push(
      joined(fixed('#> frame'), templateIn(scope, depth - 1), fixed('/frame')),
      joined(fixed('#> missing'), templateIn(scope, depth - 1), fixed('/missing')),
    );
  return fc.array(fc.oneof(...statements), { maxLength: 3 }).map((all) => all.join(''));
}

test('generated templates with logic give what Handlebars itself gives', () => {
  const outputs = new Set();
  const property = fc.property(templateIn('root', 3), (body) => {
    const template = `${PARTIALS}\n${body}`;
    const expected = Handlebars.compile(template)(DATA);
    outputs.add(expected);
    expect(render(template, DATA)).toBe(expected);
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 600) });
  expect(outputs.size).toBeGreaterThan(100);
});
