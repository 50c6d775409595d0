const { rendered } = require('../../../test/support/rendered');

const inBatch = (template, v) => rendered(template, { v }, { path: 'a.cmd' });

test.each([
  ['set A={{v}}', 'a&b^ <c|d> 5%!', 'set A=a^&b^^ ^<c^|d^> 5%%!'],
  ['@set "A={{v}}"', 'a&b^ 5%', '@set "A=a&b^ 5%%"'],
  ['echo {{v}}> a.txt', 'a&b', 'echo a^&b> a.txt'],
  ['tool --a "{{v}}" {{v}}', 'C:\\a (x86)', 'tool --a "C:\\a (x86)" C:\\a (x86)'],
  ['if exist a (\r\n  set A={{v}}\r\n)\r\nset B={{v}}', '(a)', 'if exist a (\r\n  set A=(a^)\r\n)\r\nset B=(a)'],
  ['if not defined A set A={{v}}', 'a&b', 'if not defined A set A=a^&b'],
  ['rem {{v}}\r\n:: {{v}}', 'a&b 5%', 'rem a&b 5%\r\n:: a&b 5%'],
  ['set A={{replace v "%" "%%"}}', '5%', 'set A=5%%'],
  ['set "A={{v}}"', 'C:\\a\\', 'set "A=C:\\a\\"'],
  ['set A={{v}}', '-Da="b c"', 'set A=-Da="b c"'],
])('%j with %j', (template, v, text) => {
  expect(inBatch(template, v)).toEqual({ text, codes: [] });
});

test.each([
  ['set A={{v}}', '%APPDATA%\\a'],
  ['set A={{v}}', 'a^&b'],
  ['set A={{v}}', 'a"b'],
  ['set A={{v}}', 'é'],
  ['set A={{v}}', 'a\nb'],
  ['setlocal EnableDelayedExpansion\nset "A={{v}}"', 'a!'],
  ['call other "{{v}}"', 'a^b'],
  ['echo {{v}} | tool', 'a&b'],
  ['tool {{v}}', 'a&b'],
  ['echo port={{v}}>>a.txt', '2'],
  ['tool "{{v}}" --next', 'C:\\a\\'],
  ['<# : batch\n#>\n$a = "{{v}}"', '5% $a'],
])('%j with %j is left as it is, with a notice', (template, v) => {
  expect(inBatch(template, v)).toEqual({ text: template.replace('{{v}}', v), codes: ['unsure-place'] });
});
