// Each library is loaded by the first template that needs it.
export function once<T>(load: () => T): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= load());
}

export const handlebars = once((): { parse(text: string): unknown } => require('handlebars'));
export const jsYaml = once((): typeof import('./yaml-events') => require('./yaml-events'));
export const jsonc = once((): typeof import('./json-events') => require('./json-events'));
export const tomlParser = once((): typeof import('toml-eslint-parser') => require('toml-eslint-parser'));
export const xmlParser = once((): typeof import('@rgrove/parse-xml') => require('@rgrove/parse-xml'));
