// SOPS's env and INI files. It has its own idea of both formats, and the MAC is over the values as it reads them.
import { flatDocument, lineCounter, textPair, type Pair, type ScalarNode, type Span } from '@overmodel/text';
import type { SopsContent, SopsLeaf } from './form';

const withLineBreaks = (written: string): string => written.replaceAll('\\n', '\n');

function scalarAt(line: number, end: number, written: string, text: string): ScalarNode {
  return { kind: 'scalar', line, start: end - written.length, end, text, quoted: false };
}

const pairOf = (key: string, node: ScalarNode): Pair => ({ ...textPair(key, node, '', node), node });

/** All after the first `=` of a line is the value, with its quotes, its comment and its CR. */
export function readEnv(text: string): SopsContent {
  const [leaves, pairs, ownSpans]: [SopsLeaf[], Pair[], Span[]] = [[], [], []];
  const metadata = new Map<string, string>();
  // SOPS ends its own lines with LF. Where they have a CR, git or an editor gave one to every line.
  const lineEnd = /^sops_mac=[^\n]*\r\n/m.test(text) ? '\r\n' : '\n';
  let start = 0;
  for (const [index, entry] of text.split(lineEnd).entries()) {
    const end = start + entry.length;
    const [, key, written = ''] = /^([^#=][^=]*)=([^]*)$/.exec(entry) ?? [];
    if (entry.startsWith('#')) {
      const comment = entry.slice(1);
      leaves.push({ path: ':', node: scalarAt(index + 1, end, comment, comment), isComment: true });
    } else if (key?.startsWith('sops_')) {
      metadata.set(key.slice('sops_'.length), withLineBreaks(written));
      ownSpans.push({ start, end: end + lineEnd.length });
    } else if (key !== undefined) {
      const node = scalarAt(index + 1, end, written, withLineBreaks(written));
      leaves.push({ path: `${key}:`, node });
      const name = key.trim().replace(/^export\s+/, '');
      if (!name.startsWith('#')) pairs.push(pairOf(name, node));
    }
    start = end + lineEnd.length;
  }
  return { leaves, metadata, ownSpans, documents: [flatDocument(text, pairs)] };
}

const INI_ENTRY =
  /^(?:\[(?<header>.*)\][ \t]*|(?<key>"""[^\n]*?"""|`[^`\n]*`|[^;#[=\r\n][^=\r\n]*?)[ \t]*=[ \t]*(?<written>"""[^]*?"""(?=[ \t]*$)|.*?)(?<rest>[ \t]*))$/gm;

const unquoted = (written: string): string => written.replace(/^("""|`|")([^]*)\1$/, '$2').replaceAll('\r\n', '\n');

/** A value of several lines stands between triple quotes. */
export function readIni(text: string): SopsContent {
  const [leaves, pairs]: [SopsLeaf[], Pair[]] = [[], []];
  const metadata = new Map<string, string>();
  const lineAt = lineCounter(text);
  let section = '';
  let ownStart = text.length;
  for (const { 0: entry, index, groups = {} } of text.matchAll(INI_ENTRY)) {
    const { header, key, written = '', rest = '' } = groups;
    section = header ?? section;
    if (header === 'sops') ownStart = index;
    if (key === undefined) continue;
    if (section === 'sops') {
      metadata.set(key, withLineBreaks(unquoted(written)));
      continue;
    }
    const node = scalarAt(lineAt(index), index + entry.length - rest.length, written, unquoted(written));
    leaves.push({ path: `${section || 'DEFAULT'}:${unquoted(key)}:`, node });
    // As in a plain INI file, `[remote "origin"]` is the group `remote.origin`.
    const group = section.trim().replace(/\s+"([^"]*)"$/, '.$1');
    pairs.push(pairOf(group ? `${group}.${unquoted(key)}` : unquoted(key), node));
  }
  return {
    leaves,
    metadata,
    ownSpans: [{ start: ownStart, end: text.length }],
    documents: [flatDocument(text, pairs)],
  };
}
