import { batchFormat } from './batch';
import { envFormat } from './env/env';
import { expandedEnvFormat } from './env/expand';
import { literalEnvFormat } from './env/literal';
import { htmlFormat } from './html';
import { gitIniFormat } from './ini/git';
import { iniFormat } from './ini/ini';
import { phpIniFormat } from './ini/php';
import { pythonIniFormat } from './ini/python';
import { jsonFormat } from './json';
import { hclFormat } from './programs/hcl';
import { javaScriptFormat } from './programs/javascript';
import { phpFormat } from './programs/php';
import { powerShellFormat } from './programs/powershell';
import { pythonFormat } from './programs/python';
import { propertiesFormat } from './properties';
import { shellFormat } from './shell/shell';
import { mySqlFormat, sqlFormat } from './sql/sql';
import { systemdFormat } from './systemd';
import { textFormat } from './text';
import { tomlFormat } from './toml';
import { xmlFormat } from './xml';
import { composeFormat } from './yaml/compose';
import { yamlFormat } from './yaml/yaml';

/** The first format that claims a target has it, so `.env.json` is JSON. */
export const FORMATS = {
  json: jsonFormat,
  compose: composeFormat,
  yaml: yamlFormat,
  toml: tomlFormat,
  xml: xmlFormat,
  html: htmlFormat,
  properties: propertiesFormat,
  shell: shellFormat,
  'ini-php': phpIniFormat,
  'ini-python': pythonIniFormat,
  ini: iniFormat,
  env: envFormat,
  'env-literal': literalEnvFormat,
  'env-expand': expandedEnvFormat,
  hcl: hclFormat,
  javascript: javaScriptFormat,
  python: pythonFormat,
  php: phpFormat,
  sql: sqlFormat,
  'sql-mysql': mySqlFormat,
  powershell: powerShellFormat,
  batch: batchFormat,
  systemd: systemdFormat,
  'ini-git': gitIniFormat,
  text: textFormat,
};

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

/** The format that a target's name implies, or failing that the text of its template. */
export function formatOf(path: string, template: string): FormatName {
  return (
    FORMAT_NAMES.find((name) => FORMATS[name].claims(path, template)) ??
    FORMAT_NAMES.find((name) => FORMATS[name].recognises?.(template)) ??
    'text'
  );
}
