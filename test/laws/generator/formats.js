// Layers are written, and targets read back, by libraries that we did not write.
const dotenv = require('dotenv');
const { escapeValue } = require('properties-file/escape');
const { SaxesParser } = require('saxes');
const toml = require('smol-toml');
const yaml = require('yaml');
const { readProperties } = require('../../support/java-properties');

/** Each leaf by its name: `db.host`, `labels[shop.test]` or `images[name=web].tag`. */
function flat(data, prefix = '') {
  if (Array.isArray(data) && data.every((item) => item.name))
    return Object.assign({}, ...data.map(({ name, ...rest }) => flat(rest, `${prefix.slice(0, -1)}[name=${name}].`)));
  const leaves = Object.entries(data).map(([key, value]) => {
    const name = prefix && key.includes('.') ? `${prefix.slice(0, -1)}[${key}]` : prefix + key;
    return value !== null && typeof value === 'object' ? flat(value, `${name}.`) : { [name]: value };
  });
  return Object.assign({}, ...leaves);
}

function readXml(text) {
  const data = {};
  const parser = new SaxesParser();
  parser.on('opentag', ({ attributes: { key, value } }) => key && (data[key] = value));
  parser.write(text).close();
  return data;
}

const propertiesLine = ([name, value]) => `${name}=${escapeValue(String(value), true)}\n`;

const LAYER_FORMATS = {
  yaml: (data) => yaml.stringify(data, { lineWidth: 0 }),
  json: (data) => `${JSON.stringify(data, undefined, 2)}\n`,
  toml: (data) => toml.stringify(data),
  properties: (data) => Object.entries(flat(data)).map(propertiesLine).join(''),
};

const quotedUnlessTag = (text) => (/^\{\{[^}]*\}\}$/.test(text) ? text : `"${text}"`);

/** A file is its `head`, a `row` for each key, and its `foot`. The foot is the row `kind`, so no row is ever the last. */
const TARGET_FORMATS = {
  yaml: { head: [], row: (key, text) => `${key}: ${text}`, foot: ['kind: config'], read: yaml.parse },
  json: {
    head: ['{'],
    row: (key, text) => `  "${key}": ${quotedUnlessTag(text)},`,
    foot: ['  "kind": "config"', '}'],
    read: JSON.parse,
  },
  toml: {
    head: [],
    row: (key, text) => `${key} = ${quotedUnlessTag(text)}`,
    foot: ['kind = "config"'],
    read: toml.parse,
  },
  properties: { head: [], row: (key, text) => `${key}=${text}`, foot: ['kind=config'], read: readProperties },
  env: { head: [], row: (key, text) => `${key}=${text}`, foot: ['kind=config'], read: dotenv.parse },
  xml: {
    head: ['<config>'],
    row: (key, text) => `  <add key="${key}" value="${text}"/>`,
    foot: ['  <add key="kind" value="config"/>', '</config>'],
    read: readXml,
  },
};

/** A line is text, or a `[key, text]` for the format to spell. */
const linesIn = (format, lines) =>
  lines.map((line) => `${Array.isArray(line) ? TARGET_FORMATS[format].row(...line) : line}\n`).join('');

const fileIn = (format, lines) =>
  linesIn(format, [...TARGET_FORMATS[format].head, ...lines, ...TARGET_FORMATS[format].foot]);

const readTarget = (format, text) => flat(TARGET_FORMATS[format].read(text));

module.exports = { LAYER_FORMATS, TARGET_FORMATS, fileIn, flat, linesIn, readTarget };
