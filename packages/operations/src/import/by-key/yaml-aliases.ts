// Copies keep their anchors and aliases only if all have the same. Otherwise each alias gives way to its value.
import { columnOf, inFlow, spliced, yamlText, type Entry, type Layout, type Splice } from '@overmodel/text';

const aliasOf = ({ node }: Entry): string | undefined =>
  node?.kind === 'scalar' && !node.quoted && node.text.startsWith('*') ? node.text.slice(1) : undefined;

function anchorOf({ text }: Layout, { start, value }: Entry): (Splice & { readonly name: string }) | undefined {
  const found = /(?<=[:-])[ \t]+&([^\s,]+)/.exec(
    text.slice(start, value.start).replace(/\s#.*/g, (comment) => ' '.repeat(comment.length)),
  );
  return found
    ? { start: start + found.index, end: start + found.index + found[0].length, text: '', name: found[1] ?? '' }
    : undefined;
}

/** Where its anchors and aliases stand. Those in a list count as unlike any other, since the list may become one value. */
function sharingIn(layout: Layout, own: number): string {
  const linesOf = (entry: Entry, path: string, isInList: boolean): string[] => {
    const name = aliasOf(entry) ?? anchorOf(layout, entry)?.name;
    const below = entry.members.flatMap((member) =>
      linesOf(member, `${path}\0${member.key}`, isInList || entry.kind === 'list'),
    );
    return name === undefined ? below : [`${path}\0${name}\0${isInList ? own : ''}`, ...below];
  };
  return layout.text.includes('&')
    ? layout.documents.flatMap((document) => linesOf(document, '', false)).join('\n')
    : '';
}

export const shareAlike = (layouts: readonly Layout[]): boolean => new Set(layouts.map(sharingIn)).size < 2;

/** On one line. What another program reads, such as `!Ref x` or `{{ x }}`, stays bare. */
export function flowOf(entry: Entry, anchors?: ReadonlyMap<string, Entry>): string {
  const { kind, members, node } = anchors?.get(aliasOf(entry) ?? '') ?? entry;
  if (kind === 'list') return `[${members.map((item) => flowOf(item, anchors)).join(', ')}]`;
  if (kind === 'group') return `{${pairsOf(anchors ? withMerged(members, anchors) : members, anchors).join(', ')}}`;
  if (node?.kind === 'scalar' && !node.quoted && /^[*!@]|^\{\{/.test(node.text)) return node.text;
  return node ? inFlow(node) : '';
}

const pairsOf = (members: readonly Entry[], anchors?: ReadonlyMap<string, Entry>): string[] =>
  members.map((member) => `${member.key === '<<' ? '<<' : yamlText(member.key)}: ${flowOf(member, anchors)}`);

/** What `<<` brings in beside these members. */
function mergedInto(members: readonly Entry[], anchors: ReadonlyMap<string, Entry>): Entry[] {
  const merges = members
    .filter(({ key }) => key === '<<')
    .flatMap((merge) => (merge.kind === 'list' ? merge.members : merge));
  const taken = new Set(members.map(({ key }) => key));
  return merges
    .flatMap((merge) => withMerged((anchors.get(aliasOf(merge) ?? '') ?? merge).members, anchors))
    .filter(({ key }) => !taken.has(key) && taken.add(key));
}

const withMerged = (members: readonly Entry[], anchors: ReadonlyMap<string, Entry>): Entry[] => [
  ...mergedInto(members, anchors),
  ...members.filter(({ key }) => key !== '<<'),
];

/** The text of the same data without anchors and aliases. */
export function withoutAliases(layout: Layout): string {
  const anchors = new Map<string, Entry>();
  const splices: Splice[] = [];
  function visit(entry: Entry, parent: Entry | undefined): void {
    if (entry.key === '<<' && parent) {
      const separator = parent.hasCommas ? ', ' : `\n${' '.repeat(columnOf(layout.text, entry.start))}`;
      const text = pairsOf(mergedInto(parent.members, anchors), anchors).join(separator);
      const tag = /!!merge +$/.exec(layout.text.slice(Math.max(0, entry.start - 20), entry.start))?.[0] ?? '';
      return void splices.push({
        start: entry.start - tag.length,
        end: entry.end,
        text: text.replaceAll(`\n${' '.repeat(tag.length)}`, '\n'),
      });
    }
    if (aliasOf(entry) !== undefined) splices.push({ ...entry.value, text: flowOf(entry, anchors) });
    for (const member of entry.members) visit(member, entry);
    const anchor = anchorOf(layout, entry);
    if (!anchor) return;
    anchors.set(anchor.name, anchors.get(aliasOf(entry) ?? '') ?? entry);
    splices.push(anchor);
  }
  for (const document of layout.documents) visit(document, undefined);
  return spliced(layout.text, splices);
}
