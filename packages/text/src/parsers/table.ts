import type { Parser } from '../documents/parser';
import { envParser } from './env';
import { iniParser } from './ini';
import { jsonParser } from './json/json';
import { json5Parser } from './json5';
import { propertiesParser } from './properties';
import { tomlParser } from './toml/toml';
import { xmlParser } from './xml';
import { yamlParser } from './yaml/yaml';

const PARSERS: readonly Parser[] = [
  jsonParser,
  yamlParser,
  propertiesParser,
  iniParser,
  envParser,
  tomlParser,
  xmlParser,
  json5Parser,
];

/** The parser that a file's extension asks for. */
export function parserOf(path: string): Parser | undefined {
  const extension = /\.([^./]+)$/.exec(path)?.[1]?.toLowerCase() ?? '';
  return PARSERS.find(({ extensions }) => extensions.includes(extension));
}
