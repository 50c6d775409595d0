const { runInNewContext } = require('node:vm');
const { problemsOf, render } = require('../../../test/support/library');
const { allReadBack, describeWith, printed, script } = require('../../../test/support/readers');

const inJavaScript = (outputs) => outputs.map((code) => [...runInNewContext(code, { x: 'x' })]);

allReadBack('javascript', inJavaScript, {
  quotes: [`["{{v}}", 'a {{w}}', "'{{v}}{{w}}"]`, (v, w) => [v, `a ${w}`, `'${v}${w}`]],
  'a template': ['[`{{v}}{{w}}`, `${x}<<v>>${"{{w}}" + `<<v>>`}$<<w>>`]', (v, w) => [v + w, `x${v}${w}${v}$${w}`]],
  'after comments and expressions with quotes': [
    `// it's\n/* " */ [/["']/.test(x) || 4 / 2 / 1 ? '{{v}}' : 0, "\\"{{w}}"]`,
    (v, w) => [v, `"${w}`],
  ],
});

const PYTHON = `
import json, warnings
warnings.simplefilter('ignore')
def read(code):
    try: return eval(code.encode(), {'x': 'x'})
    except Exception as error: return str(error)
print(json.dumps([read(code) for code in json.load(open('outputs.json', encoding='utf8'))]))`;

describeWith('python3', '--version')('python3', () => {
  allReadBack('python', script('python3', '-c', PYTHON), {
    quotes: [`[ # it's\n"{{v}}", 'a {{w}}', u"'{{v}}{{w}}"]`, (v, w) => [v, `a ${w}`, `'${v}${w}`]],
    'triple quotes': [`["""{{v}}""", '''a'{{v}}{{w}}'b''']`, (v, w) => [v, `a'${v}${w}'b`]],
    'formatted and bytes': [`[f"{x}<<v>>", b'{{w}}'.decode()]`, (v, w) => [`x${v}`, w]],
    raw: [`[r"{{v}}", r'\\d {{w}}']`, (v, w) => [v, `\\d ${w}`], (v) => /["'\r\n]|\\$/.test(v)],
  });
});

const PHP = `
$x = 'x';
foreach (json_decode(file_get_contents('outputs.json')) as $code) {
  try { $all[] = eval("?>$code"); } catch (Throwable $error) { $all[] = $error->getMessage(); }
}
echo json_encode($all);`;

describeWith('php', '--version')('php', () => {
  allReadBack('php', script('php', '-r', PHP), {
    quotes: [
      `<?php # it's\nreturn ["{{v}}", 'a {{w}}', "'{{v}}{{w}}", '{{v}}{{w}}', "{$x}<<v>>"];`,
      (v, w) => [v, `a ${w}`, `'${v}${w}`, v + w, `x${v}`],
    ],
    'a heredoc': ['<?php return [<<<EOF\n{{v}}\n"$x" {{w}}\nEOF];', (v, w) => [`${v}\n"x" ${w}`]],
    'an indented heredoc': ['<?php return [<<<EOF\n  {{v}}\n   a{{w}}\n  EOF];', (v, w) => [`${v}\n a${w}`]],
    'a nowdoc': [
      "<?php return [<<<'EOF'\n  $x {{v}}\n  {{w}}\n  EOF];",
      (v, w) => [`$x ${v}\n${w}`],
      (v) => /EOF|\r$/.test(v),
    ],
  });
});

describeWith('sqlite3', '--version')('sqlite3', () => {
  // The shell drops a CR before a line break when it reads lines, and not from an argument.
  const readAll = (outputs) =>
    Array.from({ length: Math.ceil(outputs.length / 300) }, (_, part) =>
      printed({}, 'sqlite3', [':memory:', ...outputs.slice(part * 300, part * 300 + 300)]),
    )
      .join('')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  allReadBack('sql', readAll, {
    strings: [
      `SELECT -- it's\n json_array('{{v}}', /* ' */ 'a''{{v}}{{w}}', "c {{w}}") FROM (SELECT 1 AS "c {{w}}");`,
      (v, w) => [v, `a'${v}${w}`, 1],
    ],
  });
});

describeWith('terraform', 'version')('terraform', () => {
  const readAll = (outputs) => {
    const files = { 'main.tf': `output "all" {\n value = [\n${outputs.join('\n,')}\n]\n}\n` };
    return JSON.parse(printed(files, 'sh', ['-c', 'terraform apply -auto-approve >&2 && terraform output -json all']));
  };
  // HCL composes accents.
  const composed = (...texts) => texts.map((text) => text.normalize());
  const inHeredoc = (v) => /EOF|[$%{\r]/.test(v);
  allReadBack('hcl', readAll, {
    quotes: ['[ # "\n"{{v}}", "${"<<w>>"}$<<v>>{{w}} a{{w}}{"]', (v, w) => composed(v, `${w}$${v}${w} a${w}{`)],
    'a heredoc': ['[<<EOF\n{{v}}\n"a" {{w}}\nEOF\n]', (v, w) => composed(`${v}\n"a" ${w}\n`), inHeredoc],
    'an indented heredoc': ['[<<-EOF\n  a {{v}} b\n    c\n  EOF\n]', (v) => composed(`a ${v} b\n  c\n`), inHeredoc],
  });
});

test.each([
  ['powershell', `'{{v}}' "{{v}}" # it's`, 'a\'b"$c`', `'a''b"$c\`' "a'b\`"\`$c\`\`" # it's`],
  ['powershell', '@"\n{{v}}\n"@', 'say "$x"', '@"\nsay `"`$x`"\n"@'],
  ['sql-mysql', `'{{v}}' 'it\\'s {{v}}'`, "a\\'", `'a\\\\''' 'it\\'s a\\\\'''`],
  ['sql', `DO $$ BEGIN SELECT '{{v}}'; END $$; SELECT $$<<v>>$$`, "'", `DO $$ BEGIN SELECT ''''; END $$; SELECT $$'$$`],
])('%s: %s', (format, template, v, expected) => {
  expect(render(template, { v }, { format })).toBe(expected);
});

test('a value that its reader took rightly keeps its bytes, and so does code', () => {
  expect(render(`"{{v}}"`, { v: "\\d+ it's" }, { format: 'python' })).toBe(`"\\d+ it's"`);
  expect(render(`<?php '{{v}}' . "{{v}}";`, { v: 'A\\B 5$' }, { format: 'php' })).toBe(`<?php 'A\\B 5$' . "A\\B 5$";`);
  expect(render('const a = {{v}};', { v: '["a", `b`]' }, { format: 'javascript' })).toBe('const a = ["a", `b`];');
});

test('what a template escapes itself is not escaped twice', () => {
  expect(render(`'{{replace v "'" "''"}}'`, { v: "it's" }, { format: 'sql' })).toBe("'it''s'");
});

test('what a literal cannot hold is refused by name', () => {
  expect(problemsOf(() => render("@'\n{{v}}\n'@", { v: "a\n'@" }, { format: 'powershell' }))).toMatchObject([
    { code: 'unwritable-value', variable: 'v' },
  ]);
});
