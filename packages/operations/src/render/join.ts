import { formatOfTemplate, type Target } from '@overmodel/core';
import { decode } from '@overmodel/text';

const formatOf = ({ template, path }: Target): string => formatOfTemplate(template, path);
const isYaml = (target: Target): boolean =>
  /^(?:yaml|compose)$/.test(formatOf(target)) || /\.ya?ml$/i.test(target.path);

/** What has to stand between a document and the one before it. */
function separatorBefore(text: string): string {
  const first = text.split('\n').find((line) => !/^\s*(?:#|$)/.test(line)) ?? '';
  if (/^---(?:\s|$)/.test(first)) return '';
  return first.startsWith('%') ? '...\n' : '---\n';
}

/** One target is just its bytes. Several are one stream in UTF-8, in which each is a document if any is YAML. */
export function joined(targets: readonly Target[]): Uint8Array {
  const [first, second] = targets;
  if (!second) return first?.bytes ?? new Uint8Array();
  const areDocuments = targets.some(isYaml);
  const pieces = targets.map(({ bytes }, index) => {
    const text = decode(bytes)?.text;
    if (text === undefined) return bytes;
    const lineEnd = text && !text.endsWith('\n') ? '\n' : '';
    return Buffer.from((areDocuments && index ? separatorBefore(text) : '') + text + lineEnd);
  });
  return Buffer.concat(pieces);
}
