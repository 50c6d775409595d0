import { envFormat } from './env';
import { htmlFormat } from './html';
import { iniFormat } from './ini';
import { jsonFormat } from './json';
import { propertiesFormat } from './properties';
import { shellFormat } from './shell/shell';
import { textFormat } from './text';
import { tomlFormat } from './toml';
import { xmlFormat } from './xml';
import { yamlFormat } from './yaml/yaml';

/** The first format that claims a target has it, so `.env.json` is JSON. */
export const FORMATS = {
  json: jsonFormat,
  yaml: yamlFormat,
  toml: tomlFormat,
  xml: xmlFormat,
  html: htmlFormat,
  properties: propertiesFormat,
  shell: shellFormat,
  ini: iniFormat,
  env: envFormat,
  text: textFormat,
};

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

export function formatOf(path: string, template: string): FormatName {
  return FORMAT_NAMES.find((name) => FORMATS[name].claims(path, template)) ?? 'text';
}
