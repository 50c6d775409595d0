// Writes one set of data in each format, in a layout that dice choose, and reads it back with a library that we did not write.
const { runInNewContext } = require('node:vm');
const dotenv = require('dotenv');
const { escapeValue } = require('properties-file/escape');
const { SaxesParser } = require('saxes');
const toml = require('smol-toml');
const yaml = require('yaml');
const { readProperties } = require('./java-properties');

const isGroup = (value) => value !== null && typeof value === 'object' && !Array.isArray(value);

/** A style is `{ dice, unit, remark }`. `remark` gives a comment's text, or nothing. */
const entriesOf = (data, { dice }) => dice.shuffled(Object.entries(data));

function withRemarks({ dice, remark }, sign, indent, line, mayFollow = true) {
  const [above, beside] = [remark(), mayFollow && !line.includes('\n') && remark()];
  const gap = dice.chance(0.15) ? '\n' : '';
  return `${gap}${above ? `${indent}${sign} ${above}\n` : ''}${indent}${line}${beside ? ` ${sign} ${beside}` : ''}`;
}

function braces(data, style, indent, keyOf) {
  if (!isGroup(data) || !Object.keys(data).length) return JSON.stringify(data);
  const pairs = entriesOf(data, style);
  if (indent && keyOf === JSON.stringify && style.dice.chance(0.3)) return JSON.stringify(Object.fromEntries(pairs));
  const inner = indent + style.unit;
  const lines = pairs.map(([key, value], index) => {
    const line = `${keyOf(key)}: ${braces(value, style, inner, keyOf)}${index < pairs.length - 1 ? ',' : ''}`;
    return withRemarks(style, '//', inner, line);
  });
  return `{\n${lines.join('\n')}\n${indent}}`;
}

function yamlLines(data, style, indent) {
  return entriesOf(data, style).map(([key, value]) => {
    if (isGroup(value) && Object.keys(value).length && style.dice.chance(0.75))
      return `${withRemarks(style, '#', indent, `${key}:`)}\n${yamlLines(value, style, indent + style.unit).join('\n')}`;
    const options = { lineWidth: 0, version: '1.1', indentSeq: style.dice.chance(0.5) };
    const line = style.dice.chance(0.3)
      ? `${key}: ${JSON.stringify(value)}`
      : yaml.stringify({ [key]: value }, options);
    return withRemarks(style, '#', indent, line.trimEnd().replaceAll('\n', `\n${indent}`));
  });
}

function tomlValue(value) {
  if (Array.isArray(value)) return `[${value.map(tomlValue).join(', ')}]`;
  if (!isGroup(value)) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, inner]) => `${key} = ${tomlValue(inner)}`)
    .join(', ')} }`;
}

function tomlLines(data, style, above) {
  const [keys, tables] = [[], []];
  for (const [key, value] of entriesOf(data, style)) {
    const path = [...above, key];
    const form = style.dice.pick(['table', 'table', 'dotted', 'inline']);
    const isTables = Array.isArray(value) && value.length > 0 && value.every(isGroup);
    if (form === 'table' && isGroup(value))
      tables.push(withRemarks(style, '#', '', `[${path.join('.')}]`), ...tomlLines(value, style, path));
    else if (form === 'table' && isTables)
      tables.push(...value.flatMap((item) => [`[[${path.join('.')}]]`, ...tomlLines(item, style, path)]));
    else if (form === 'dotted' && isGroup(value) && Object.keys(value).length)
      keys.push(...Object.entries(value).map(([own, inner]) => `${key}.${own} = ${tomlValue(inner)}`));
    else keys.push(withRemarks(style, '#', '', `${key}${style.dice.pick(['=', ' = '])}${tomlValue(value)}`));
  }
  return [...keys, ...tables];
}

const xmlText = (text) => text.replace(/[&<>"\n]/g, (c) => `&#${c.charCodeAt(0)};`);

function xmlLines(data, style, indent) {
  return entriesOf(data, style).flatMap(([key, value]) => {
    const remark = style.remark();
    const above = remark ? [`${indent}<!-- ${remark} -->`] : [];
    if (isGroup(value))
      return [...above, `${indent}<${key}>`, ...xmlLines(value, style, indent + style.unit), `${indent}</${key}>`];
    const line =
      key.length % 2 ? `<add key="${key}" value="${xmlText(value)}"/>` : `<${key}>${xmlText(value)}</${key}>`;
    return [...above, indent + line];
  });
}

function readXml(text) {
  const open = [{ data: {}, text: '' }];
  const parser = new SaxesParser();
  parser.on('opentag', () => open.push({ data: {}, text: '' }));
  parser.on('text', (own) => (open.at(-1).text += own));
  parser.on('closetag', ({ name, attributes }) => {
    const { data, text: own } = open.pop();
    const isLeaf = !Object.keys(data).length && !/^\s*\n\s*$/.test(own);
    open.at(-1).data[attributes.key ?? name] = attributes.value ?? (isLeaf ? own : data);
  });
  parser.write(text).close();
  return open[0].data.config;
}

const flatLines = (data, style, sign, lineOf) =>
  entriesOf(data, style).map(([key, value]) => withRemarks(style, sign, '', lineOf(key, value), false));

function readSections(text, header, entry) {
  const data = {};
  let section = data;
  for (const line of text.split(/\r?\n/).map((one) => one.trim())) {
    const [name, pair] = [header.exec(line)?.[1], entry.exec(line)];
    if (name) section = data[name] = {};
    else if (line === '}') section = data;
    else if (pair) section[pair[1]] = pair[2];
  }
  return data;
}

const leavesFirst = (data) => Object.entries(data).sort(([, a], [, b]) => Number(isGroup(a)) - Number(isGroup(b)));

const lines = (all) => `${all.join('\n')}\n`;

const WORDS = ['alpha', 'x.example.com', 'two words', '8080', 'true', '007', '1.10'];
const TEXTS = [...WORDS, '', 'no', 'é "q" #1', 'a: b', '{{x}}', '<<y>>', 'a\\b', "it's", '[1]', '${HOME}/x'];
const TYPED = [
  ...TEXTS,
  'one\ntwo\n',
  1,
  80,
  0.5,
  true,
  false,
  [],
  ['a'],
  ['a', 2],
  {},
  [{ id: 1 }, { id: 2, on: true }],
];
const PAIRS = [
  [{ name: 'A', value: '1' }],
  [
    { name: 'B', value: 'b' },
    { name: 'A', value: '2' },
  ],
];

/** `depth` is how far groups nest, and `values` are what a key may have. */
const FORMATS = {
  'a.json': {
    depth: 3,
    values: [...TYPED, ...PAIRS, null],
    write: (data, style) => braces(data, { ...style, remark: () => '' }, '', JSON.stringify),
    read: JSON.parse,
  },
  'a.jsonc': {
    depth: 3,
    values: [...TYPED, null],
    write: (data, style) => braces(data, style, '', JSON.stringify),
    read: (text) => JSON.parse(JSON.stringify(runInNewContext(`(${text}\n)`))),
  },
  'a.yaml': {
    depth: 3,
    values: [...TYPED, ...PAIRS, null],
    write: (data, style) => lines(yamlLines(data, { ...style, unit: style.unit.replace('\t', '   ') }, '')),
    read: (text) => yaml.parse(text, { version: '1.1' }),
  },
  'a.toml': {
    depth: 3,
    values: [...TYPED, ...PAIRS],
    write: (data, style) => lines(tomlLines(data, style, [])),
    read: (text) => JSON.parse(JSON.stringify(toml.parse(text))),
  },
  'a.xml': {
    depth: 3,
    values: TEXTS,
    write: (data, style) => lines(['<config>', ...xmlLines(data, style, style.unit), '</config>']),
    read: readXml,
  },
  'a.properties': {
    depth: 1,
    values: [...TEXTS, 'one\ntwo'],
    write: (data, style) =>
      lines(
        flatLines(
          data,
          style,
          '#',
          (key, value) => key + style.dice.pick(['=', ' = ', ': ']) + escapeValue(value, true),
        ),
      ),
    read: readProperties,
  },
  'a.env': {
    depth: 1,
    values: TEXTS,
    write: (data, style) =>
      lines(
        flatLines(data, style, '#', (key, value) => {
          const quote = value.includes("'") ? '"' : "'";
          return `${key}=${/^[\w.]*$/.test(value) && style.dice.chance(0.7) ? value : quote + value + quote}`;
        }),
      ),
    read: dotenv.parse,
  },
  'a.ini': {
    depth: 2,
    values: [...WORDS, '', 'a=b', '50%'],
    write(data, style) {
      const own = (group) => flatLines(group, style, ';', (key, value) => key + style.dice.pick(['=', ' = ']) + value);
      const all = leavesFirst(Object.fromEntries(entriesOf(data, style)));
      return lines(
        all.flatMap(([key, value]) => (isGroup(value) ? [`[${key}]`, ...own(value)] : own({ [key]: value }))),
      );
    },
    read: (text) => readSections(text, /^\[(\w+)\]$/, /^(\w+) *= *(.*)$/),
  },
  'a.ts': {
    depth: 3,
    values: [...TYPED, null],
    write: (data, style) => `export const environment = ${braces(data, style, '', String)};\n`,
    read: (text) => JSON.parse(JSON.stringify(runInNewContext(`${text.replace('export ', '')}\nenvironment`))),
  },
  'a.conf': {
    depth: 2,
    values: [...WORDS, '$host', '"a b"'],
    write(data, style) {
      const own = (group, indent) =>
        entriesOf(group, style).flatMap(([key, value]) =>
          isGroup(value)
            ? [`${key} {`, ...own(value, style.unit), '}']
            : withRemarks(style, '#', indent, `${key} ${value};`, false),
        );
      return lines(own(data, ''));
    },
    read: (text) => readSections(text, /^(\w+) \{$/, /^(\w+) (.*);$/),
  },
};

module.exports = { FORMATS, isGroup };
