// Jobs whose time has to grow no faster than their keys.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const FEW_KEYS = 1000;

const groupsOf = (keys, spell) =>
  Array.from({ length: keys / 10 }, (_, group) =>
    spell(
      `g${group}`,
      Array.from({ length: 10 }, (_, key) => `k${key}`),
    ),
  );

const lines = (all) => `${all.flat().join('\n')}\n`;

const FRAGMENTS = {
  json: (keys, value) =>
    JSON.stringify(
      Object.fromEntries(
        groupsOf(keys, (g, own) => [g, Object.fromEntries(own.map((k) => [k, `${value}-${g}-${k}`]))]),
      ),
      undefined,
      2,
    ),
  yaml: (keys, value) => lines(groupsOf(keys, (g, own) => [`${g}:`, ...own.map((k) => `  ${k}: ${value}-${g}-${k}`)])),
  toml: (keys, value) => lines(groupsOf(keys, (g, own) => [`[${g}]`, ...own.map((k) => `${k} = "${value}"`)])),
  ini: (keys, value) => lines(groupsOf(keys, (g, own) => [`[${g}]`, ...own.map((k) => `${k} = ${value}`)])),
  properties: (keys, value) => lines(groupsOf(keys, (g, own) => own.map((k) => `${g}.${k}=${value}`))),
  xml: (keys, value) =>
    lines(['<c>', ...groupsOf(keys, (g, own) => own.map((k) => `  <add key="${g}.${k}" value="${value}"/>`)), '</c>']),
};

const USERS_FILES = { json: '{\n  "mine": 1\n}\n', yaml: 'mine: 1\n', xml: '<c>\n  <mine/>\n</c>\n' };

const owned = (format) => ({
  label: `add owned keys, ${format}`,
  args: ['apply', '--model-dir', 'model'],
  files: (keys) => ({
    'model/base.yaml': 'v: 1\n',
    '_overmodel/files.yaml': "'*': {own: keys, mergeBy: key}\n",
    [`_overmodel/files/a.${format}`]: FRAGMENTS[format](keys, 'ours'),
    [`a.${format}`]: USERS_FILES[format] ?? 'mine = 1\n',
  }),
});

const imported = (format) => ({
  label: `import, ${format}`,
  args: [
    'import',
    `a.${format}`,
    ...['dev', 'live'].flatMap((name) => ['--copy', `environment=${name}:${name}.${format}`]),
  ],
  files: (keys) =>
    Object.fromEntries(['dev', 'live'].map((name) => [`${name}.${format}`, FRAGMENTS[format](keys, name)])),
});

export const GROWING = [...Object.keys(FRAGMENTS).map(owned), ...['json', 'yaml', 'properties'].map(imported)];

export function writeFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}
