import type { LaidOut, LayoutKind } from './entry';
import { envLayout, iniLayout, propertiesLayout } from './flat';
import { linesLayout } from './lines';
import { jsonLayout, yamlLayout } from './nested';
import { tomlLayout } from './toml';
import { xmlLayout } from './xml';

const READERS: Readonly<Record<LayoutKind, (text: string, isStrict: boolean) => LaidOut>> = {
  json: jsonLayout,
  yaml: yamlLayout,
  toml: tomlLayout,
  xml: xmlLayout,
  env: envLayout,
  properties: propertiesLayout,
  ini: iniLayout,
  code: (text) => linesLayout(text, 'code'),
  text: (text) => linesLayout(text, 'text'),
};

/** Unless it is strict, it passes over the lines of a flat format that it cannot read. */
export const layoutOf = (kind: LayoutKind, text: string, isStrict = true): LaidOut => READERS[kind](text, isStrict);
