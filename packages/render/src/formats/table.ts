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

/** Each format, and the targets that have it. The first that fits counts, so `.env.json` is JSON. */
const TABLE = {
  json: [json, /\.jsonc?$/i],
  yaml: [yaml, /\.ya?ml$/i],
  toml: [toml, /\.toml$/i],
  xml: [xml, /\.(?:xml|xsd|xslt?|xhtml|svg|plist|(?:cs|vb|fs)proj)$/i],
  html: [html, /\.html?$/i],
  properties: [properties, /\.properties$/i],
  shell: [shell, /\.(?:sh|bash)$/i],
  ini: [ini, /\.ini$/i],
  env: [env, /\.env$|(?:^|\/)\.env\.[^/]*$/i],
  text: [text, /$/],
} satisfies Record<FormatName, [Format, RegExp]>;

export type FormatName = 'json' | 'yaml' | 'toml' | 'xml' | 'html' | 'properties' | 'shell' | 'ini' | 'env' | 'text';

export const FORMAT_NAMES = Object.keys(TABLE) as readonly FormatName[];

export const formatNamed = (name: FormatName): Format => TABLE[name][0];

/** The format of a target. .NET's `web.config` is XML and Erlang's `sys.config` is not, so there the text decides. */
export function formatOf(path: string, template = ''): FormatName {
  if (/\.config$/i.test(path) && /^\s*<(?!<)/.test(template)) return 'xml';
  return FORMAT_NAMES.find((name) => TABLE[name][1].test(path))!;
}
