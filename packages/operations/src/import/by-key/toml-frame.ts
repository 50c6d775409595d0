// A key of TOML may stand under a header, in a dotted key or in an inline table. So its editor puts it where it belongs.
import {
  cutMembers,
  dottedToml,
  editDocument,
  pairAt,
  parseDocuments,
  spansOfCuts,
  tomlEditor,
  without,
  type Cuts,
  type Entry,
  type KeyEdit,
  type Layout,
} from '@overmodel/text';
import type { Key } from './keys';
import { meaningOfEntry, writtenValue } from './meaning';

const inBrackets = (kind: Entry['kind'], members: readonly (readonly [key: string, value: string])[]): string =>
  kind === 'list'
    ? `[${members.map(([, value]) => value).join(', ')}]`
    : `{ ${members.map(([key, value]) => `${dottedToml([key])} = ${value}`).join(', ')} }`;

/** As one value, though it was written as tables. */
export function inlineToml(layout: Layout, entry: Entry): string {
  if (!entry.isScattered) return writtenValue(layout, entry);
  return inBrackets(
    entry.kind,
    entry.members.map((member) => [member.key, inlineToml(layout, member)]),
  );
}

/** With the members of all copies. */
function inlineOfKey(layouts: readonly Layout[], { members, owner, first }: Key): string {
  if (members)
    return inBrackets(
      first.kind,
      members.map((member) => [member.first.key, inlineOfKey(layouts, member)]),
    );
  return layouts[owner] ? inlineToml(layouts[owner], first) : '';
}

function editOf(keys: readonly string[], text: string): KeyEdit[] {
  const parsed = parseDocuments(tomlEditor.parser, `k = ${text}\n`);
  const node = parsed.ok ? pairAt(parsed.value[0], ['k'])?.node : undefined;
  return node ? [{ keys, value: { text, node } }] : [];
}

/** The text of the first layout, with every value of the others as an entry of its own. Nothing if it has those. */
export function completedToml(layouts: readonly Layout[], documents: readonly Key[]): string | undefined {
  const [frame] = layouts;
  if (!frame) return undefined;
  const cuts: Cuts = { lines: [], pieces: [] };
  const edits: KeyEdit[] = [];
  const isConstant = ({ entries }: Key): boolean =>
    new Set(layouts.map((layout, at) => entries[at] && meaningOfEntry(layout, entries[at]))).size === 1;
  function visit(parent: Key, above: readonly string[]): void {
    const outer = parent.entries[0];
    for (const [index, key] of (parent.members ?? []).entries()) {
      const keys = [...above, parent.first.kind === 'list' ? String(index) : key.first.key];
      const [own] = key.entries;
      if (key.members && (own ?? !outer?.hasCommas)) visit(key, keys);
      else if (!own || (own.isScattered && !isConstant(key))) {
        if (frame && outer && own) cutMembers(frame, outer, (member) => member === own, cuts);
        edits.push(...editOf(keys, inlineOfKey(layouts, key)));
      }
    }
  }
  for (const document of documents) visit(document, []);
  const edited = edits.length
    ? editDocument(tomlEditor, without(frame.text, spansOfCuts(frame.text, cuts)), edits)
    : undefined;
  return edited?.ok ? edited.value : undefined;
}
