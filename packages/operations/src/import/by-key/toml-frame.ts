// A key of TOML may stand under a header, in a dotted key or in an inline table. So its editor puts it where it belongs.
import {
  cutMembers,
  editDocument,
  spansOfCuts,
  tomlEditor,
  without,
  type Cuts,
  type KeyEdit,
  type Layout,
} from '@overmodel/text';
import type { Key } from './keys';
import { meaningOfEntry } from './meaning';
import { relaid } from './read-copies';

/** The first layout, with every value of the others as an entry of its own. */
export function completedToml(layouts: readonly Layout[], documents: readonly Key[]): Layout | undefined {
  const [frame] = layouts;
  if (!frame) return undefined;
  const cuts: Cuts = { lines: [], pieces: [] };
  const edits: KeyEdit[] = [];
  function isConstant({ entries }: Key): boolean {
    return new Set(layouts.map((layout, at) => entries[at] && meaningOfEntry(layout, entries[at]))).size === 1;
  }
  function visit(parent: Key, above: readonly string[]): void {
    const outer = parent.entries[0];
    for (const [index, key] of (parent.members ?? []).entries()) {
      const keys = [...above, parent.first.kind === 'list' ? String(index) : key.first.key];
      const [own, { node }] = [key.entries[0], key.first];
      if (key.members) visit(key, keys);
      if (key.members || !node || (own && (!own.isScattered || isConstant(key)))) continue;
      if (frame && outer && own) cutMembers(frame, outer, (member) => member === own, cuts);
      const pair = { key: '', ...node, end: node.start, node };
      const text = key.first.isScattered
        ? tomlEditor.spelledIn(layouts[key.owner]?.text ?? '', pair).text
        : layouts[key.owner]?.text.slice(node.start, node.end);
      edits.push({ keys, value: { text: text ?? '', node } });
    }
  }
  for (const document of documents) visit(document, []);
  const rest = without(frame.text, spansOfCuts(frame.text, cuts));
  const edited = edits.length ? editDocument(tomlEditor, rest, edits) : undefined;
  return edited?.ok ? relaid(frame, edited.value) : undefined;
}
