const fc = require('fast-check');
const engine = require('@overmodel/render');
const { awkwardText } = require('../../../test/support/awkward');
const { problemsOf, render } = require('../../../test/support/library');

const values = { a: { b: 1 }, x: 4, log: 'x&y', hosts: ['h0', 'h1'], EOF: 'no', upper: 'variable', größe: 9 };

test.each([
  ['{{a.b}} <<a.b>> {{ a.b }} << a.b >> {{größe}}', '1 1 1 1 9'],
  ['<<<x>>> {"p":{{x}}} {{{x}}: 1}', '<4> {"p":4} {4: 1}'],
  ['C:\\dir\\{{x}} \\\\{{x}}', 'C:\\dir\\4 \\\\4'],
  ['{{hosts.0}} {{hosts[1]}} <<hosts.[1]>> {{x.value}}', 'h0 h1 h1 4'],
  ['{{log}} {{upper}}', 'x&y variable'],
  ['{{"{{"}}x}} <<"<<">>x>> {{{{verbatim}}}}{{x}} <<x>>{{{{/verbatim}}}}', '{{x}} <<x>> {{x}} <<x>>'],
])('%s is %s, with and without logic beside it', (template, expected) => {
  expect(render(template, values)).toBe(expected);
  expect(render(`{{#if x}}${template}{{/if}}`, values)).toBe(expected);
});

test.each([
  '<<: *base',
  '<<"guest">> <<1>> <<X:8>> <<X/binary>> <<>>',
  '<<ALL FILES>>',
  'cat <<EOF >>log',
  'cat << EOF >> log\nEOF\n',
  'cat <<EOF>>log\nEOF\n',
  '<<x\n>>',
  '<< x>>',
  '<</Type /Page>>',
  '{{127,0,0,1},80}',
  '{{local, name}, x}',
])('%j is text', (text) => {
  expect(render(text, values)).toBe(text);
});

test('a value is inserted once and not scanned again', () => {
  expect(render('{{v}} $& {{v}}', { v: '{{x}} <<x>> $&' })).toBe('{{x}} <<x>> $& $& {{x}} <<x>> $&');
});

test('every missing variable is told with its line, column and nearest name', () => {
  const problems = problemsOf(() => render('a\r\n  {{db.hots}} <<nope>>', { db: { host: 1 } }));
  expect(problems).toMatchObject([
    { code: 'undefined-variable', line: 2, column: 3, hint: expect.stringContaining('db.host') },
    { variable: 'nope', line: 2, column: 15 },
  ]);
});

test.each(['${{ github.sha }}', '{{ .Values.image }}', '{{- if .a }}', '{{ $labels.job | title }}'])(
  'the error for %s names the way out',
  (text) => {
    expect(problemsOf(() => render(text, {}))[0].hint).toContain('syntax: angle');
    expect(render(`${text} <<x>>`, values, { syntax: 'angle' })).toBe(`${text} 4`);
  },
);

test('a forgotten closing brace is an error', () => {
  expect(problemsOf(() => render('host: {{a.b}\n', values))).toMatchObject([{ code: 'template-syntax', column: 7 }]);
});

test('names that JavaScript gives a meaning are ordinary', () => {
  expect(render('{{__proto__.a}} {{constructor}}', JSON.parse('{"__proto__": {"a": 1}, "constructor": 2}'))).toBe(
    '1 2',
  );
  for (const name of ['toString', 'a.constructor', 'a.length', 'a.__proto__']) {
    expect(problemsOf(() => render(`{{#with a}}{{${name}}}{{/with}}`, values))).toMatchObject([
      { code: 'undefined-variable' },
    ]);
  }
});

test('a template with only names gives the same bytes whether it is substituted or interpreted', () => {
  const tag = fc.constantFrom('{{a}}', '<<a>>', '{{ b.0 }}', '<< b[1] >>', '{{{a}}}', '{{log}}', '{{"{{"}}');
  const template = fc.array(fc.oneof(tag, awkwardText), { maxLength: 8 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(template, awkwardText, fc.constantFrom(...engine.FORMAT_NAMES), (text, value, format) => {
      const scanned = engine.compile('t', text);
      fc.pre(scanned.tags.every(({ kind }) => kind === 'name' || kind === 'text'));
      const lookup = (name) => engine.scalar(name, name + value, 'quoted');
      const [direct, parsed] = [scanned, { ...scanned, hasLogic: true }].map((one) =>
        engine.render(one, lookup, { format }),
      );
      expect([parsed.text, parsed.problems]).toEqual([direct.text, direct.problems]);
    }),
  );
});

test('the span of each value is where the value is', () => {
  const lookup = (name) => engine.scalar(name, `${name}: 1`, 'quoted');
  const rendered = engine.render(engine.compile('t', 'k: x-{{a}} {{b}}\n'), lookup, { format: 'yaml' });
  const written = rendered
    .segments()
    .filter(({ value }) => value)
    .map(({ start, end, from, to }) => [rendered.text.slice(start, end), from, to]);
  expect(rendered.text).toBe('k: "x-a: 1 b: 1"\n');
  expect(written).toEqual([
    ['a: 1', 5, 10],
    ['b: 1', 11, 16],
  ]);
});
