const { readsBack } = require('../../../test/support/awkward');
const { readProperties } = require('../../../test/support/java-properties');
const { problemsOf, render } = require('../../../test/support/library');

readsBack('properties', (text) => [readProperties(text)], {
  'a value': ['k={{v}}\nz=1\n', (v) => ({ k: v, z: '1' })],
  'two values and text': ['k : {{v}}{{w}} a\nz=1\n', (v, w) => ({ k: `${v}${w} a`, z: '1' })],
  'after a space alone': ['k {{v}}{{w}}\nz=1\n', (v, w) => ({ k: v + w, z: '1' })],
  'a continued line': ['k=a,\\\n    {{v}} b\nz=1\n', (v) => ({ k: `a,${v} b`, z: '1' })],
  'a key': ['{{v}}k.{{w}}=1\nz=1\n', (v, w) => ({ [`${v}k.${w}`]: '1', z: '1' })],
  'a comment': ['# {{v}}\nz=1\n', () => ({ z: '1' })],
});

test('what needs no escape gets none, and what is above ASCII gets \\u', () => {
  expect(render('u={{u}}\nv={{v}}', { u: 'jdbc:pg://h/db?a=1#b', v: 'é😀' }, { format: 'properties' })).toBe(
    'u=jdbc:pg://h/db?a=1#b\nv=\\u00E9\\uD83D\\uDE00',
  );
});

readsBack(
  'ini',
  (text) => [text.split('\n')],
  { 'a value': ['[s]\nk={{v}}\nz=1', (v) => ['[s]', `k=${v}`, 'z=1']] },
  { mayRefuse: (v) => /[\r\n]/.test(v) },
);

test('a list in a format without lists suggests what to do', () => {
  const [{ message, hint }] = problemsOf(() => render('{{hosts}}', { hosts: ['a'] }));
  expect(message).toContain('hosts');
  expect(hint).toMatch(/join.*json.*#each/);
});
