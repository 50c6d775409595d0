import type { Data, Scalar } from '../value';
import { bareSpelling } from './bare';
import { escapeDoubleQuoted, escapeJson } from './quoting';
import { isPlainString, yamlNumber } from './yaml-plain';

/** Inside a list or group, what the model quoted stays a string: nothing around it says otherwise. */
export function bareMember({ text, typing }: Scalar): string | undefined {
  return typing === 'quoted' ? undefined : bareSpelling(text, typing);
}

/** JSON with every digit of its numbers kept. It is on one line unless `step` gives an indentation. */
export function toJson(data: Data, asciiOnly = false, step = '', indent = ''): string {
  const quote = (text: string): string => `"${escapeJson(text, asciiOnly)}"`;
  if (data.kind === 'scalar') return bareMember(data) ?? quote(data.text);
  const inner = (item: Data): string => toJson(item, asciiOnly, step, indent + step);
  const items =
    data.kind === 'items'
      ? data.items.map(inner)
      : data.entries.map(([key, item]) => `${quote(key)}:${step && ' '}${inner(item)}`);
  const body =
    step && items.length ? `\n${indent}${step}${items.join(`,\n${indent}${step}`)}\n${indent}` : items.join(',');
  return data.kind === 'items' ? `[${body}]` : `{${body}}`;
}

function yamlString(text: string, inFlow: boolean, asciiOnly: boolean): string {
  const plain = isPlainString(text, inFlow) && !(asciiOnly && /[^\0-~]/.test(text));
  return plain ? text : `"${escapeDoubleQuoted(text, asciiOnly)}"`;
}

export function toFlowYaml(data: Data, asciiOnly = false, inFlow = true): string {
  if (data.kind === 'items') return `[${data.items.map((item) => toFlowYaml(item, asciiOnly)).join(', ')}]`;
  if (data.kind === 'entries') {
    return `{${data.entries.map(([key, item]) => `${yamlString(key, true, asciiOnly)}: ${toFlowYaml(item, asciiOnly)}`).join(', ')}}`;
  }
  const bare = bareMember(data);
  return bare ? yamlNumber(bare) : yamlString(data.text, inFlow, asciiOnly);
}

/** Block style, without a final line end. */
export function toYaml(data: Data): string {
  return blockLines(data)?.join('\n') ?? toFlowYaml(data, false, false);
}

function blockLines(data: Data): string[] | undefined {
  if (data.kind === 'items' && data.items.length) {
    return data.items.flatMap((item) =>
      (blockLines(item) ?? [toYaml(item)]).map((line, index) => (index ? '  ' : '- ') + line),
    );
  }
  if (data.kind !== 'entries' || !data.entries.length) return undefined;
  return data.entries.flatMap(([key, item]) => {
    const label = `${yamlString(key, false, false)}:`;
    const lines = blockLines(item);
    return lines ? [label, ...lines.map((line) => `  ${line}`)] : `${label} ${toYaml(item)}`;
  });
}

/** TOML's integers have 64 bits. */
export function tomlNumber(bare: string): string | undefined {
  return /^-?\d{19,}$/.test(bare) && BigInt(bare) !== BigInt.asIntN(64, BigInt(bare)) ? undefined : bare;
}

export function toInlineToml(data: Data, asciiOnly: boolean): string {
  const quote = (text: string): string => `"${escapeDoubleQuoted(text, asciiOnly)}"`;
  if (data.kind === 'scalar') return tomlNumber(bareMember(data) ?? '') || quote(data.text);
  if (data.kind === 'items') return `[${data.items.map((item) => toInlineToml(item, asciiOnly)).join(', ')}]`;
  const entries = data.entries.map(
    ([key, item]) => `${/^[\w-]+$/.test(key) ? key : quote(key)} = ${toInlineToml(item, asciiOnly)}`,
  );
  return entries.length ? `{ ${entries.join(', ')} }` : '{}';
}
