import { env } from './env';
import { ini } from './ini';
import { json } from './json';
import type { ModelFormat } from './node';
import { properties } from './properties';
import { toml } from './toml';
import { yaml } from './yaml';

const FORMATS: ReadonlyMap<string, ModelFormat> = new Map([
  ['json', json],
  ['jsonc', json],
  ['yaml', yaml],
  ['yml', yaml],
  ['properties', properties],
  ['ini', ini],
  ['env', env],
  ['toml', toml],
]);

export function modelFormatOf(path: string): ModelFormat | undefined {
  const dot = path.lastIndexOf('.');
  return dot < 0 ? undefined : FORMATS.get(path.slice(dot + 1).toLowerCase());
}
