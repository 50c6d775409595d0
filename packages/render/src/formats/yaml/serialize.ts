import { escapeDoubleQuoted, isPlainString, yamlNumber } from '@overmodel/text';
import { bareMember } from '../../outline/bare';
import type { Data } from '../../values/value';

function yamlString(text: string, inFlow: boolean, asciiOnly: boolean): string {
  const plain = isPlainString(text, inFlow) && !(asciiOnly && /[^\0-~]/.test(text));
  if (plain) return text;
  return `"${escapeDoubleQuoted(text, asciiOnly)}"`;
}

export function toFlowYaml(data: Data, asciiOnly = false, inFlow = true): string {
  if (data.kind === 'items') return `[${data.items.map((item) => toFlowYaml(item, asciiOnly)).join(', ')}]`;
  if (data.kind === 'entries') {
    return `{${data.entries.map(([key, item]) => `${yamlString(key, true, asciiOnly)}: ${toFlowYaml(item, asciiOnly)}`).join(', ')}}`;
  }
  if (data.kind === 'null') return 'null';
  const bare = bareMember(data);
  if (bare) return yamlNumber(bare);
  return yamlString(data.text, inFlow, asciiOnly);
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
    if (!lines) return `${label} ${toYaml(item)}`;
    return [label, ...lines.map((line) => `  ${line}`)];
  });
}
