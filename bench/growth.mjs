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
  label: `import --copy, ${format}`,
  args: [
    'import',
    `a.${format}`,
    ...['dev', 'live'].flatMap((name) => ['--copy', `environment=${name}:${name}.${format}`]),
  ],
  files: (keys) =>
    Object.fromEntries(['dev', 'live'].map((name) => [`${name}.${format}`, FRAGMENTS[format](keys, name)])),
});

const ENVIRONMENTS = ['dev', 'qa', 'staging', 'live'];

/** 200 keys. A quarter differ by environment, and half of those by service too. Some are missing, and live's are in another order. */
function settingsOf(service, environment) {
  const valueOf = (key) => [`${service}.${environment}.example.com`, `${environment}-value`][key % 8] ?? key;
  const groups = Array.from({ length: 20 }, (_, group) => {
    const keys = Array.from({ length: 10 }, (_, key) => group * 10 + key);
    const own = keys.filter((key) => key % 40 !== 7 || environment === 'dev');
    return [`group${group}`, Object.fromEntries(own.map((key) => [`key${key}`, valueOf(key)]))];
  });
  return JSON.stringify(Object.fromEntries(environment === 'live' ? groups.reverse() : groups), undefined, 2);
}

const services = {
  label: 'import 50 or 500 services, by key',
  args: ['import', 'services/*/app.{environment}.json'],
  files: (keys) =>
    Object.fromEntries(
      Array.from({ length: keys / 20 }, (_, service) => `service${service}`).flatMap((service) =>
        ENVIRONMENTS.map((environment) => [
          `services/${service}/app.${environment}.json`,
          settingsOf(service, environment),
        ]),
      ),
    ),
};

export const GROWING = [
  ...Object.keys(FRAGMENTS).map(owned),
  ...['json', 'yaml', 'properties'].map(imported),
  services,
];

export function writeFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}
