// Each workload is a folder with model/, config/files/, and values.json: the resolved values, for the floor.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SETTINGS = Array.from({ length: 20 }, (_, index) => `key${index}`);
const ENVIRONMENTS = 10;

export const APPLIED_ENVIRONMENT = 'env1';

const perSetting = (line) => `${SETTINGS.map(line).join('\n')}\n`;
const baseValue = (service, setting) => `${service}-${setting}.internal`;

const MODEL_FORMATS = Object.entries({
  json: (service) =>
    JSON.stringify(
      { [service]: Object.fromEntries(SETTINGS.map((one) => [one, { value: baseValue(service, one) }])) },
      null,
      2,
    ),
  yaml: (service) => `${service}:\n${perSetting((one) => `  ${one}:\n    value: ${baseValue(service, one)}`)}`,
  properties: (service) => perSetting((one) => `${service}.${one}=${baseValue(service, one)}`),
});

const commented = (assign) => (service) =>
  perSetting((one) => `# what ${one} controls\n${assign(one, `{{${service}.${one}}}`)}`);

const TEMPLATE_FORMATS = Object.entries({
  json: (service) => `{\n${SETTINGS.map((one) => `  "${one}": "{{${service}.${one}}}"`).join(',\n')}\n}\n`,
  yaml: commented((key, tag) => `${key}: ${tag}`),
  properties: commented((key, tag) => `${key}=${tag}`),
  conf: commented((key, tag) => `${key} ${tag};`),
});

function estate(serviceCount, templateCount) {
  const services = Array.from({ length: serviceCount }, (_, index) => `svc${index}`);
  const files = {};
  const values = {};
  for (const [index, service] of services.entries()) {
    const [extension, text] = MODEL_FORMATS[index % MODEL_FORMATS.length];
    files[`model/${service}.${extension}`] = text(service);
    for (const setting of SETTINGS) values[`${service}.${setting}`] = baseValue(service, setting);
    values[`${service}.key0`] = `${APPLIED_ENVIRONMENT}-${service}`;
  }
  for (let index = 0; index < ENVIRONMENTS; index++) {
    files[`model/environment/env${index}.properties`] = services
      .map((service) => `${service}.key0=env${index}-${service}`)
      .join('\n');
  }
  for (let index = 0; index < templateCount; index++) {
    const service = services[index % serviceCount];
    const [extension, text] = TEMPLATE_FORMATS[index % TEMPLATE_FORMATS.length];
    files[`config/files/${service}/file${index}.${extension}`] = text(service);
  }
  return { ...files, 'values.json': JSON.stringify(values) };
}

/** One template of so many MiB, with a tag in every 64 bytes. */
function oneTemplate(mebibytes, name, [open, separator, close]) {
  const item = '"some text that stands around the tag, here: {{svc0.key1}} ..."';
  return {
    ...estate(3, 0),
    [`config/files/${name}`]:
      open +
      Array(mebibytes * 16_384)
        .fill(item)
        .join(separator) +
      close,
  };
}

export const WORKLOADS = {
  small: () => estate(3, 5),
  medium: () => estate(100, 200),
  large: () => estate(1000, 2000),
  'template of 1 MiB': () => oneTemplate(1, 'big.conf', ['', '\n', '\n']),
  'template of 10 MiB': () => oneTemplate(10, 'big.conf', ['', '\n', '\n']),
  'JSON line of 1 MiB': () => oneTemplate(1, 'big.json', ['[', ',', ']']),
  'JSON line of 10 MiB': () => oneTemplate(10, 'big.json', ['[', ',', ']']),
};

export function writeWorkload(name, root) {
  for (const [path, text] of Object.entries(WORKLOADS[name]())) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
}
