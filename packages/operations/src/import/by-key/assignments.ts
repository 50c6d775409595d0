// Some languages assign a value in a way that a key and the rest of its line do not tell.
import type { FormatName } from '@overmodel/render';
import type { Entry, Layout } from '@overmodel/text';

/** `const port: number = 80`, and the same without a keyword. */
const TYPED = /^(?:(?:export|const|let|var)\s+)*(?<name>[\w$]+)\s*:\s*[\w.[\]<>|, ]+?\s=\s+(?<value>[^]+?);?$/d;

/** Each pattern takes a whole statement. The first that matches counts. */
const ASSIGNMENTS: Partial<Record<FormatName, readonly RegExp[]>> = {
  batch: [
    // cmd ends the value at the last quote of the command.
    /^@?set\s+(?:\/a\s+)?"(?<name>[^"=]+)=(?<value>.*?)"(?=[^"]*$|\s*[&|])/di,
    /^@?set\s+(?:\/a\s+)?(?<name>[^\s"=/][^"=]*)=(?<value>.*)$/di,
  ],
  powershell: [/^\[[\w.[\]]+\]\s*\$(?<name>[\w:]+)\s*=\s*(?<value>[^]+?);?$/d],
  php: [/^define\s*\(\s*(["'])(?<name>\w+)\1\s*,\s*(?<value>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w.-]+)\s*\);?$/d],
  javascript: [TYPED],
  python: [TYPED],
};

function asAssignment(text: string, entry: Entry, patterns: readonly RegExp[]): Entry {
  const statement = text.slice(entry.start, entry.end);
  const found = patterns.map((pattern) => pattern.exec(statement)).find(Boolean);
  const [from, to] = found?.indices?.groups?.value ?? [];
  if (from === undefined || to === undefined) return entry;
  return {
    ...entry,
    key: statement.slice(0, from).replace(/\s+/g, ' '),
    word: found?.groups?.name,
    value: { start: entry.start + from, end: entry.start + to },
    // `optional` knows only the plain reading, and cannot take out a line that has no value in that.
    stays: entry.value.start === entry.value.end,
    isOrdered: true,
  };
}

/** Each such statement goes by the name that it assigns to, and its value is just what that name gets. */
export function withAssignments(layout: Layout, format: FormatName): Layout {
  const patterns = ASSIGNMENTS[format];
  if (!patterns) return layout;
  const visit = (entry: Entry): Entry => {
    if (entry.kind === 'value') return asAssignment(layout.text, entry, patterns);
    // Between commas, `a: b = c` is a key with its value.
    return entry.hasCommas ? entry : { ...entry, members: entry.members.map(visit) };
  };
  return { ...layout, documents: layout.documents.map(visit) };
}
