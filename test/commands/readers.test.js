const { exits, project } = require('../support/project');

function applied(values, name, template, settings) {
  const p = project({
    'model/base.json': JSON.stringify(values),
    [`config/files/${name}`]: template,
    ...(settings && { 'config/files.yaml': JSON.stringify({ '**': settings }) }),
  });
  const { notices, problems } = p.json('apply');
  return { p, text: p.read(`app/${name}`), codes: [...problems, ...notices].map(({ code }) => code) };
}

test.each([
  ['compose.prod.yaml', 'a: {{v}}', "a: it's $$x\\"],
  ['composer.yaml', 'a: {{v}}', "a: it's $x\\"],
  ['a.tfvars', 'a = "{{v}}"', `a = "it's $x\\\\"`],
  ['a.mjs', "f('{{v}}')", "f('it\\'s $x\\\\')"],
  ['a.py', "f('{{v}}')", "f('it\\'s $x\\\\')"],
  ['a.php', '<?php f("{{v}}");', `<?php f("it's \\$x\\\\");`],
  ['a.ps1', "f '{{v}}'", "f 'it''s $x\\'"],
  ['a.service', 'Environment=A={{v}}', `Environment="A=it's $x\\\\"`],
  ['.gitconfig', '[a]\nb = {{v}}', `[a]\nb = "it's $x\\\\"`],
  ['php.ini', 'a = {{v}}', `a = "it's \\$x\\\\"`],
  ['a.pom', `<?xml version="1.0"?><a b='{{v}}'/>`, `<?xml version="1.0"?><a b='it&#39;s $x\\'/>`],
])('the name %s tells the reader', (name, template, text) => {
  expect(applied({ v: "it's $x\\" }, name, template)).toMatchObject({ text, codes: [] });
});

test.each([
  ['nginx.conf', 'a "{{v}}";', 'x"y', 'text'],
  ['a.ini', 'a = {{v}}', '5%;', 'ini'],
  ['.env', 'A={{v}}', 'x$y', 'env'],
  ['a.sql', "'{{v}}'", 'x\\y', 'sql'],
  ['a.js', 'tag`{{v}}`', 'x\\y', 'text'],
])('%s gets a notice where its reader is not known, until a format is named', (name, template, v, format) => {
  const unsure = applied({ v }, name, template);
  expect(unsure.codes).toEqual(['unknown-reader']);
  expect(applied({ v }, name, template, { format })).toMatchObject({ text: unsure.text, codes: [] });
  expect(applied({ v: 'plain' }, name, template).codes).toEqual([]);
});

test('a secret is no interpolation to Compose, and its doubled form is masked', () => {
  const { p, text } = applied({ password: 'kiwi${mango}$1' }, 'compose.yaml', 'a: {{password}}\n');
  expect(text).toBe('a: kiwi$${mango}$$1\n');
  p.write({ 'app/compose.yaml': 'b: kiwi$${mango}$$1\n' });
  const output = exits(254, p.apply());
  expect(output).toContain('+a: ********');
  expect(output).not.toContain('mango');
});

test('a partial has the format of its name', () => {
  const p = project({
    'model/base.json': JSON.stringify({ v: 'a"b' }),
    'config/partials/app.json': '{\n  "a": "{{v}}"\n}\n',
    'config/files/map.yaml': 'data:\n  settings: |\n    {{> app.json}}\n',
  });
  exits(0, p.apply('--strict'));
  expect(p.read('app/map.yaml')).toBe('data:\n  settings: |\n    {\n      "a": "a\\"b"\n    }\n');
});

test.each([
  ['a/b', '{{v}}', ['url-host']],
  ['a@b', '{{v}}', ['url-user']],
  ['a/b@', '{{urlencode v}}', []],
])('%s as %s in the password of a URL', (v, tag, codes) => {
  expect(applied({ v }, 'a.txt', `postgres://me:${tag}@db/app`).codes).toEqual(codes);
});
