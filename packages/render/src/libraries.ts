// Each library is loaded by the first template that needs it.
export function once<T>(load: () => T): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= load());
}

export const handlebars = once((): { parse(text: string): unknown } => require('handlebars'));
export const jsYaml = once((): typeof import('js-yaml') => require('js-yaml'));
export const jsonc = once((): typeof import('jsonc-parser') => require('jsonc-parser'));
export const tomlParser = once((): typeof import('toml-eslint-parser') => require('toml-eslint-parser'));
export const xmlParser = once((): typeof import('@rgrove/parse-xml') => require('@rgrove/parse-xml'));
