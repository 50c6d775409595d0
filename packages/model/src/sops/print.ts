// What `sops decrypt` prints. A YAML, JSON or INI file has the same data, but loses its encrypted comments.
import { escapeDoubleQuoted, isPlainString, spliced, type ScalarNode, type Span } from '@overmodel/text';
import { isUtf8 } from 'node:buffer';
import type { Plaintext } from './form';
import type { Plaintexts } from './open';
import type { SopsFile } from './sops-file';

const YAML_FLOATS: ReadonlyMap<string, string> = new Map([
  ['+Inf', '.inf'],
  ['-Inf', '-.inf'],
  ['NaN', '.nan'],
]);

const ENCRYPTED_COMMENT = /ENC\[AES256_GCM,[^\]\n]*,type:comment\]/.source;
const COMMENTS = new RegExp(`^[ \\t]*(?:[#;] ?|- )${ENCRYPTED_COMMENT}\\r?\\n| #${ENCRYPTED_COMMENT}`, 'gm');

/** A decrypted value of a YAML or JSON file. YAML holds bytes that are no text as base64. */
export function typedValue(
  { bytes, type }: Plaintext,
  { form }: SopsFile,
): Pick<ScalarNode, 'text' | 'quoted' | 'type'> {
  const text = bytes.toString(form === 'yaml' && !isUtf8(bytes) ? 'base64' : 'utf8');
  if (type === 'bool') return { text: text.toLowerCase(), quoted: false, type: 'boolean' };
  if (type !== 'int' && type !== 'float') return { text, quoted: type !== 'time' };
  const word = YAML_FLOATS.get(text);
  return word ? { text: word, quoted: false } : { text, quoted: false, type: 'number' };
}

export const asEnvLine = (text: string): string => text.replaceAll('\n', '\\n');

function asIniValue(text: string): string {
  if (/[\n`]/.test(text)) return `"""${text}"""`;
  if (/[#;]/.test(text)) return `\`${text}\``;
  return text.trim() === text ? text : `"${text}"`;
}

function spelled(plain: Plaintext, file: SopsFile): string {
  if (file.form === 'env') return asEnvLine(plain.bytes.toString());
  if (file.form === 'ini') return asIniValue(plain.bytes.toString());
  const { text, quoted } = typedValue(plain, file);
  if (!quoted) return text;
  if (file.form === 'json') return JSON.stringify(text);
  if (!isUtf8(plain.bytes)) return `!!binary ${text}`;
  return isPlainString(text, false) ? text : `"${escapeDoubleQuoted(text)}"`;
}

/** In JSON, a member goes with the comma before it, or else with the one after it. */
function withComma(text: string, { start, end }: Span): Span {
  const before = text.slice(0, start).trimEnd();
  if (before.endsWith(',')) return { start: before.length - 1, end };
  return { start, end: end + (/^\s*,\s*/.exec(text.slice(end))?.[0].length ?? 0) };
}

export function printed(file: SopsFile, plaintexts: Plaintexts): Uint8Array {
  const { form, text, leaves, ownSpans } = file;
  const [first] = leaves;
  if (form === 'whole' && first) return plaintexts.get(first)?.bytes ?? Buffer.from(first.node.text);
  const values = [...plaintexts].map(([{ node }, plain]) => ({ ...node, text: spelled(plain, file) }));
  const own = ownSpans.map((span) => ({ ...(form === 'json' ? withComma(text, span) : span), text: '' }));
  const all = spliced(text, [...values, ...own]).replace(COMMENTS, '');
  return Buffer.from(form === 'env' ? all : all.replace(/(\r?\n)+$/, '$1'));
}
