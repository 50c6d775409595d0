import { env } from './env';
import { spellEach, type Format } from './format';
import { html } from './html';
import { json } from './json';
import { properties } from './properties';
import { shell } from './shell';
import { toml } from './toml';
import { xml } from './xml';
import { yaml } from './yaml';

const text: Format = { label: 'plain text', write: (outline) => spellEach(outline, outline.slots) };

const ini: Format = {
  label: 'an INI file',
  write: (outline) =>
    spellEach(outline, outline.slots, (value, slot) => {
      if (/[\r\n]/.test(value)) outline.refuse(slot, 'it holds a line break');
      return value;
    }),
};

export type FormatName = 'json' | 'yaml' | 'toml' | 'xml' | 'html' | 'properties' | 'shell' | 'env' | 'ini' | 'text';

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  json,
  yaml,
  toml,
  xml,
  html,
  properties,
  shell,
  env,
  ini,
  text,
};
export const FORMAT_NAMES = Object.keys(FORMATS) as readonly FormatName[];

const EXTENSIONS: readonly (readonly [FormatName, RegExp])[] = [
  ['json', /\.jsonc?$/i],
  ['yaml', /\.ya?ml$/i],
  ['properties', /\.properties$/i],
  ['toml', /\.toml$/i],
  ['xml', /\.(?:xml|xsd|xslt?|xhtml|svg|plist|(?:cs|vb|fs)proj)$/i],
  ['html', /\.html?$/i],
  ['shell', /\.(?:sh|bash)$/i],
  ['ini', /\.ini$/i],
  ['env', /\.env$|(?:^|\/)\.env\.[^/]*$/i],
];

/** The format of a target. .NET's `web.config` is XML and Erlang's `sys.config` is not, so there the text decides. */
export function formatOf(path: string, template = ''): FormatName {
  const known = EXTENSIONS.find(([, pattern]) => pattern.test(path));
  return known?.[0] ?? (/\.config$/i.test(path) && /^\s*<(?!<)/.test(template) ? 'xml' : 'text');
}
