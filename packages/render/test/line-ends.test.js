const fc = require('fast-check');
const { FORMAT_NAMES, FORMATS } = require('@overmodel/render');
const { awkwardText } = require('../../../test/support/awkward');
const { rendered } = require('../../../test/support/rendered');

/** A value stands after a comment with a quote in it, and in whatever spans lines. */
const TEMPLATES = {
  json: '{\n// it"s\n"a": "{{v}}",\n"b": {{v}}\n}\n',
  yaml: "# it's\na: {{v}}\nb: |\n  {{v}}\nc: '{{v}}'\n",
  compose: "# it's\na: {{v}}\n",
  xml: '<a>\n<b c="{{v}}">{{v}}</b>\n</a>\n',
  html: '<p>\n{{v}}</p>\n<script>\n// a\n"{{v}}"</script>\n',
  properties: '# a\nb={{v}}\n{{v}}=c\n',
  'ini-php': '; it"s\n[a]\nb = {{v}}\nc = "{{v}}"\n',
  'ini-python': '# a\n[a]\nb = {{v}}\nc = d\n',
  ini: '; a\n[a]\nb = {{v}}\n',
  env: '# it\'s\nA={{v}}\nB="{{v}}"\n',
  'env-expand': "# it's\nA={{v}}\nB=1\n",
  javascript: "// it's\nconst a = '{{v}}';\nconst b = `\n{{v}}`;\n",
  python: "# it's\na = '{{v}}'\nb = '''\n{{v}}'''\n",
  php: "<?php // it's\n$a = <<<EOF\n  x{{v}}\n  EOF;\n$b = <<<'EOF'\nx{{v}}\nEOF;\n$c = '{{v}}';\n",
  sql: "-- it's\nSELECT '{{v}}';\n",
  powershell: "# it's\n$a = @\"\nx{{v}}\n\"@\n$b = @'\nx{{v}}\n'@\n$c = '{{v}}'\n",
  systemd: '# a\n[Service]\nEnvironment=A={{v}}\nExecStart=/bin/a "{{v}}"\nUser={{v}}\n',
  text: 'a\n{{v}}\n',
};

const withLf = ({ text, codes }) => ({ codes, text: text.replace(/\r\n?/g, '\n') });

describe.each([
  ['CRLF', '\r\n'],
  ['CR alone', '\r'],
])('with %s', (_name, end) => {
  test.each(Object.entries(TEMPLATES))('%s escapes as it does with LF', (format, template) => {
    const property = fc.property(
      awkwardText.filter((v) => !v.includes('\r')),
      (v) => {
        const own = rendered(template.replaceAll('\n', end), { v }, { format });
        expect(withLf(own)).toEqual(withLf(rendered(template, { v }, { format })));
        if (FORMATS[format].foldsLineEnds) expect(own.text).not.toMatch(/(?<!\r)\n/);
      },
    );
    fc.assert(property, { examples: [['a\nb'], ["a$b 'c"]], ...(!process.env.RUNS && { numRuns: 40 }) });
  });
});

test.each(FORMAT_NAMES.filter((name) => !TEMPLATES[name]))('%s, whose reader needs a line feed, says so', (format) => {
  expect(rendered('# a\rb = "{{v}}"\r', { v: 'c' }, { format }).codes).toEqual(['unsure-place']);
});

test('a string that would keep a carriage return gets none', () => {
  expect(rendered("$a = '{{v}}'\r\n", { v: 'a\nb' }, { format: 'powershell' }).text).toBe("$a = 'a\nb'\r\n");
});
