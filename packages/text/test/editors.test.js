const dotenv = require('dotenv');
const fc = require('fast-check');
const toml = require('smol-toml');
const YAML = require('yaml');
const { readProperties } = require('../../../test/support/java-properties');
const text = require('../src');

const pick = (...choices) => fc.constantFrom(...choices);
const key = pick('a', 'b', 'c', 'd-e');
const word = pick('x', 'two words', 'a#b', "it's", 'é', '');
const value = fc.oneof(word, fc.nat(99), fc.boolean(), fc.array(fc.nat(9), { maxLength: 2 }));
const groupOf = (member) => fc.dictionary(key, member, { minKeys: 1, noNullPrototype: true });
const tree = groupOf(fc.oneof(value, groupOf(fc.oneof(value, groupOf(value)))));
const isGroup = (one) => typeof one === 'object' && !Array.isArray(one);
const style = fc.record({
  unit: pick('  ', '    '),
  gap: pick(' ', '   '),
  notes: fc.boolean(),
  eol: pick('\n', '\r\n'),
  inline: fc.boolean(),
  ended: fc.boolean(),
});
const entries = Object.entries;

const asJson = (data, s, indent = '') =>
  !isGroup(data) || (s.inline && indent)
    ? JSON.stringify(data)
    : `{\n${entries(data)
        .map(
          ([k, v], i, all) =>
            `${indent}${s.unit}"${k}":${s.gap}${asJson(v, s, indent + s.unit)}${i < all.length - 1 ? ',' : ''}${s.notes ? ' // n, o' : ''}\n`,
        )
        .join('')}${indent}}`;

const asYaml = (data, s, indent = '') =>
  entries(data)
    .map(([k, v]) => {
      const lead = `${s.notes ? `${indent}# note\n` : ''}${indent}${k}:`;
      if (isGroup(v) && !(s.inline && indent)) return `${lead}\n${asYaml(v, s, indent + s.unit)}`;
      if (v.length && Array.isArray(v) && !s.inline) return [lead, ...v.map((item) => `${indent}- ${item}`)].join('\n');
      if (v === 'two words' && !s.inline) return `${lead} |-\n${indent}${s.unit}${v}`;
      return `${lead}${s.gap}${JSON.stringify(v)}${s.notes ? ' # n' : ''}`;
    })
    .join('\n');

const inToml = (v) =>
  isGroup(v)
    ? `{ ${entries(v)
        .map(([k, one]) => `${k} = ${inToml(one)}`)
        .join(', ')} }`
    : JSON.stringify(v);
const asToml = (data, s, path = []) => {
  const isTable = ([, v]) => isGroup(v) && !(s.inline && path.length);
  const lines = entries(data)
    .filter((one) => !isTable(one))
    .map(([k, v]) => `${k}${s.gap}= ${inToml(v)}${s.notes ? ' # n' : ''}`);
  return [
    ...lines,
    ...entries(data)
      .filter(isTable)
      .map(([k, v]) => `\n[${[...path, k].join('.')}]\n${asToml(v, s, [...path, k])}`),
  ].join('\n');
};

const asLines = (sign, spell) => (data, s) =>
  entries(data)
    .map(([k, v]) => `${s.notes ? '# note\n' : ''}${k}${sign(s)}${spell(v)}`)
    .join('\n');
const iniLines = asLines((s) => `${s.gap}=${s.gap}`, String);

function readIni(ini) {
  const data = {};
  for (const [, name, body] of ini.matchAll(/^\[(.*)\]([^[]*)/gm))
    for (const [, k, v] of body.matchAll(/^([\w-]+) *= *(.*?) *$/gm)) (data[name] ??= {})[k] = v;
  return data;
}

const FORMATS = {
  json: [text.jsonEditor, tree, asJson, (all) => JSON.parse(all.replaceAll('// n, o', ''))],
  yaml: [text.yamlEditor, tree, asYaml, (all) => YAML.parse(all)],
  toml: [text.tomlEditor, tree, asToml, (all) => JSON.parse(JSON.stringify(toml.parse(all)))],
  properties: [
    text.propertiesEditor,
    groupOf(word),
    asLines((s) => (s.inline ? ':' : `${s.gap}= `), String),
    readProperties,
  ],
  env: [
    text.envEditor,
    groupOf(word),
    asLines(
      () => '=',
      (v) => `"${v}"`,
    ),
    (all) => dotenv.parse(all),
  ],
  ini: [
    text.foreignIniEditor,
    groupOf(groupOf(word)),
    (data, s) =>
      entries(data)
        .map(([k, v]) => `[${k}]\n${iniLines(v, s)}`)
        .join('\n'),
    readIni,
  ],
};

function merged(own, over) {
  if (own === undefined || (!isGroup(own) && !isGroup(over))) return over;
  fc.pre(isGroup(own) && isGroup(over));
  return { ...own, ...Object.fromEntries(entries(over).map(([k, v]) => [k, merged(own[k], v)])) };
}

const documentOf = (editor, source) => text.parseDocuments(editor.parser, source).value[0];
const isSubsequence = (part, whole) => [...whole].reduce((at, c) => at + (c === part[at]), 0) >= part.length;

test.each(entries(FORMATS))(
  '%s: only the owned values change, and no other byte goes',
  (_name, [editor, data, write, read]) => {
    const property = fc.property(data, style, data, style, (own, ownStyle, over, overStyle) => {
      const expected = merged(own, over);
      const before = `${write(own, ownStyle)}${ownStyle.ended ? '\n' : ''}`.replaceAll('\n', ownStyle.eol);
      const fragment = `${write(over, overStyle)}\n`;
      const edits = text
        .leafPairs(documentOf(editor, fragment))
        .map(({ keys, pair }) => ({ keys, value: editor.spelledIn(fragment, pair) }));
      const after = text.editDocument(editor, before, edits);
      expect(after.error).toBeUndefined();
      expect(read(after.value)).toEqual(expected);
      if (before.includes('\r')) expect(after.value).not.toMatch(/[^\r]\n/);

      const replaced = edits.flatMap(({ keys }) => text.pairAt(documentOf(editor, before), keys) ?? []);
      const others = text.withSplices(
        before,
        replaced.map(({ end, node }) => ({ start: end, end: node.end, text: '' })),
      );
      expect(isSubsequence(others.trimEnd(), after.value)).toBe(true);

      const added = edits
        .filter(({ keys }) => !text.pairAt(documentOf(editor, before), keys))
        .map(({ keys }) => ({ keys }));
      const undone = text.editDocument(editor, after.value, added);
      expect(added.filter(({ keys }) => text.pairAt(documentOf(editor, undone.value), keys))).toEqual([]);
      expect(undone.value.match(/#( note| n\b)|\/\/ n/g)?.length ?? 0).toBeGreaterThanOrEqual(
        before.match(/#( note| n\b)|\/\/ n/g)?.length ?? 0,
      );
      read(undone.value);
    });
    fc.assert(property);
  },
);

describe('items that are named by a key', () => {
  const item = fc.record({ name: key, a: fc.nat(9), b: word }, { requiredKeys: ['name'], noNullPrototype: true });
  const items = fc.uniqueArray(item, { selector: ({ name }) => name, maxLength: 4 });
  const WRITERS = {
    json: [text.jsonEditor, (l, s) => JSON.stringify({ l, z: 1 }, undefined, s.inline ? '' : s.unit), JSON.parse],
    yaml: [
      text.yamlEditor,
      (l, s) => YAML.stringify({ l, z: 1 }, { indentSeq: s.notes, collectionStyle: s.inline ? 'flow' : 'any' }),
      YAML.parse,
    ],
    toml: [
      text.tomlEditor,
      (l, s) => (s.inline ? `l = [${l.map(inToml).join(', ')}]\nz = 1\n` : toml.stringify({ z: 1, l })),
      toml.parse,
    ],
  };

  function editsOf(editor, write, over) {
    const fragment = write(over, {});
    const list = text.pairAt(documentOf(editor, fragment), ['l']).node;
    return list.items.flatMap((node, index) => {
      const keys = ['l', JSON.stringify([{ name: over[index].name }])];
      const leaves = node.pairs.filter((pair) => pair.key !== 'name');
      if (!leaves.length) return { keys, value: { node, text: '' } };
      return leaves.map((pair) => ({ keys: [...keys, pair.key], value: editor.spelledIn(fragment, pair) }));
    });
  }

  test.each(entries(WRITERS))('%s: they get their values, and lose just those', (_name, [editor, write, read]) => {
    const listIn = (source) => JSON.parse(JSON.stringify(read(source))).l ?? [];
    const property = fc.property(items, style, items, (own, ownStyle, over) => {
      const named = (list, { name }) => list.find((one) => one.name === name);
      const all = [...own.map((one) => ({ ...one, ...named(over, one) })), ...over.filter((one) => !named(own, one))];
      const edits = editsOf(editor, write, over);
      const after = text.editDocument(editor, write(own, ownStyle).replaceAll('\n', ownStyle.eol), edits);
      expect(after.error).toBeUndefined();
      expect(listIn(after.value)).toEqual(all);

      const pruned = text.editDocument(
        editor,
        after.value,
        edits.map(({ keys }) => ({ keys, madeFrom: 0 })),
      );
      const left = all.flatMap((one) => {
        const rest = entries(one).filter(([field]) => field === 'name' || named(over, one)?.[field] === undefined);
        return rest.length > 1 || !named(over, one) ? Object.fromEntries(rest) : [];
      });
      expect(pruned.error).toBeUndefined();
      expect([listIn(pruned.value), read(pruned.value).z]).toEqual([left, 1]);
    });
    fc.assert(property);
  });
});

test.each([
  ['a row of slashes', `{\n  "a": 1\n  ${'/'.repeat(80)}\n}`, `{\n  "a": 1,\n  "b": 2\n  ${'/'.repeat(80)}\n}`],
  ['a URL in a comment', '{\n  "a": 1 /* http://x */,\n}', '{\n  "a": 1 /* http://x */,\n  "b": 2,\n}'],
])('a key is added after %s', (_what, before, after) => {
  const value = { text: '2', node: text.fromPlain(2) };
  expect(text.editDocument(text.jsonEditor, before, [{ keys: ['b'], value }])).toEqual({ ok: true, value: after });
});
