const { BIN, COMMAND, DIRS, exits, posixTest, project } = require('../support/project');

const MIB = 1024 * 1024;
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const doubling = (count) => `v0=${'x'.repeat(1024)}\n${lines(count, (i) => `v${i + 1}={{v${i}}}{{v${i}}}`)}`;
const chain = (count) => `v0=x\n${lines(count, (i) => `v${i + 1}=-{{v${i}}}`)}`;
const inSmallHeap = (p, command) => p.exec(process.execPath, ['--max-old-space-size=512', BIN, command, ...DIRS]);

test.each([
  ['a model file', '16 MiB', () => ({ 'model/a.yaml': `a: ${'x'.repeat(16 * MIB)}` })],
  ['a text template', '64 MiB', () => ({ 'config/files/a': 'x'.repeat(64 * MIB + 1) })],
  ['a target', '64 MiB', () => ({ 'model/a.properties': doubling(13), 'config/files/a': '{{v13}}'.repeat(500) })],
  [
    'a target, by escapes',
    '64 MiB',
    () => ({
      'model/a.properties': doubling(13).replaceAll('x', 'é'),
      'config/files/a.properties': 'k={{v13}}{{v13}}',
    }),
  ],
  [
    'a target, by loops',
    '64 MiB',
    () => ({
      'model/a.yaml': `l: [${Array(99).fill(1)}]`,
      'config/files/a': `${'{{#each l}}'.repeat(4)}${'x'.repeat(999)}${'{{/each}}'.repeat(4)}`,
    }),
  ],
  [
    'loops that write nothing',
    '2,000,000 steps',
    () => ({
      'model/a.yaml': `l: [${Array(99).fill(1)}]`,
      'config/files/a': `${'{{#each @root.l}}'.repeat(6)}${'{{/each}}'.repeat(6)}`,
    }),
  ],
  ['nesting in JSON', '100 levels', () => ({ 'model/a.json': `{"a": ${'['.repeat(100_000)}` })],
  ['nesting in YAML', '100 levels', () => ({ 'model/a.yaml': `a: ${'['.repeat(100_000)}` })],
  ['nesting in TOML', '100 levels', () => ({ 'model/a.toml': `a = ${'['.repeat(20_000)}${']'.repeat(20_000)}` })],
  ['nesting in a name', '100 levels', () => ({ 'model/a.properties': `${'a.'.repeat(100_000)}a=1` })],
  [
    'nesting of blocks',
    '100 levels',
    () => ({ 'config/files/a': `${'{{#if 1}}'.repeat(9999)}${'{{/if}}'.repeat(9999)}` }),
  ],
  [
    'a partial that includes itself',
    '100 levels',
    () => ({ 'config/files/a': '{{> p}}', 'config/partials/p': '{{> p}}{{> p}}' }),
  ],
  ['a tag', '10,000 characters', () => ({ 'config/files/a': `{{upper "${'x'.repeat(20_000)}"}}` })],
  ['references', '100 levels', () => ({ 'model/a.properties': chain(5000), 'config/files/a': '{{v5000}}' })],
  [
    'YAML aliases',
    '1,000,000 nodes',
    () => ({ 'model/a.yaml': `a0: &a0 x\n${lines(30, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)}` }),
  ],
  ['a long YAML list', '1,000,000 nodes', () => ({ 'model/a.yaml': `a: [${'1,'.repeat(7 * MIB)}]` })],
  [
    'lists of references',
    '1,000,000 nodes',
    () => ({
      'model/a.yaml': `a0: x\n${lines(30, (i) => `a${i + 1}: ["{{a${i}}}", "{{a${i}}}"]`)}`,
      'config/files/a': '{{json a30}}',
    }),
  ],
  ['a resolved value', '16 MiB', () => ({ 'model/a.properties': doubling(60), 'config/files/a': '{{v60}}' })],
])('%s is refused past %s', (_what, limit, files) => {
  const p = project(files());
  expect(exits(254, inSmallHeap(p, 'apply'))).toContain(`limit of ${limit}`);
  expect(p.tree()).toEqual({});
  p.remove('.');
});

test('rule combinations are thinned out past 10,000', () => {
  const p = project(Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`model/r${i % 12}/v${i}.yaml`, ''])));
  expect(exits(0, inSmallHeap(p, 'validate'))).toContain('limit of 10,000 combinations');
});

test('what is just inside the limits on depth works', () => {
  const p = project({
    'model/a.properties': chain(100),
    'model/b.yaml': `${'{a: '.repeat(100)}1${'}'.repeat(100)}`,
    'config/files/a': `{{v100}}{{${'a.'.repeat(99)}a}}`,
  });
  exits(0, p.apply());
  expect(p.read('app/a')).toBe(`${'-'.repeat(100)}x1`);
});

posixTest('a closed pipe ends quietly, and a slow reader gets everything', () => {
  const p = project({ 'model/a.properties': lines(20_000, (i) => `key${i}=${'x'.repeat(50)}`) });
  const piped = (reader) =>
    exits(0, p.exec('sh', ['-c', `{ "$@"; echo "exit $?" >&2; } | ${reader}`, 'sh', ...COMMAND, 'export', ...DIRS]));
  expect(piped('head -1')).toBe('{\nexit 0\n');
  expect(piped('{ sleep 1; wc -l; }').trim()).toBe('20002\nexit 0');
});

test('a flood of problems is cut short', () => {
  const p = project({ 'model/a.properties': lines(150_000, () => 'a=1') });
  expect(p.json('check').problems).toHaveLength(2000);
});
